using System.CommandLine;
using System.Globalization;
using CondInf.Model.Ir;

namespace CondInf.Cli;

/// <summary>The arguments and options that several commands share.</summary>
internal static class CommonOptions
{
    public static Argument<string> Model() => new("model") { Description = "The .cim file." };

    public static Option<string> Data() =>
        new("--data")
        {
            Description = "The data file, in place of the model's own; - is standard input.",
            HelpName = "FILE",
        };

    public static Option<string> Method() =>
        new Option<string>("--method")
        {
            Description = "The estimator, in place of the model's own.",
        }.AcceptOnlyFromAmong([.. MethodNames.All]);

    public static Option<string> Format() =>
        new Option<string>("--format")
        {
            Description = "The form of the result.",
            DefaultValueFactory = _ => "text",
        }.AcceptOnlyFromAmong("text", "json");

    public static Option<int?> Threads() =>
        Whole(
            "--threads",
            "How many threads to use. The default is all cores, and the result is the same for any number.",
            1
        );

    public static Option<int?> Seed() => Whole("--seed", "The seed. The default is the study's own, or 1.", 0);

    public static Option<int?> Whole(string name, string description, int least, int most = int.MaxValue) =>
        new(name)
        {
            Description = description,
            HelpName = "N",
            CustomParser = result =>
            {
                int? value = Parsed(result.Tokens[0].Value, least, most);
                if (value is null)
                    result.AddError(
                        string.Create(
                            CultureInfo.InvariantCulture,
                            $"{name} takes a whole number from {least} {(most == int.MaxValue ? "up" : $"to {most}")}, not '{result.Tokens[0].Value}'."
                        )
                    );
                return value;
            },
        };

    public static int? Parsed(string text, int least, int most) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= least && value <= most
            ? value
            : null;

    public static int ThreadsIn(ParseResult call, Option<int?> option) =>
        call.GetValue(option) ?? Environment.ProcessorCount;

    public static MethodKind? MethodNamed(string? name) =>
        name is null ? null : Enum.Parse<MethodKind>(name, ignoreCase: true);
}
