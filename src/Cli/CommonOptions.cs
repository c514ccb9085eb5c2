using System.CommandLine;
using CondInf.Model.Ir;

namespace CondInf.Cli;

/// <summary>The arguments and options that several commands share.</summary>
internal static class CommonOptions
{
    public static string[] MethodNames => ["auto", "conditional", "pql", "laplace", "quadrature"];

    public static Argument<string> Model()
    {
        var model = new Argument<string>("model") { Description = "The .cim file." };
        model.Validators.Add(RefuseUnknownOptions);
        return model;
    }

    /// <summary>The parser would take a mistyped option for the name of a file.</summary>
    public static void RefuseUnknownOptions(System.CommandLine.Parsing.ArgumentResult result)
    {
        foreach (var token in result.Tokens.Where(token => token.Value.StartsWith("--", StringComparison.Ordinal)))
            result.AddError($"Unknown option '{token.Value}'.");
    }

    public static Option<string> Data() => new("--data") { Description = "The data file, in place of the model's own; - is standard input.", HelpName = "FILE" };

    public static Option<string> Method() => new Option<string>("--method") { Description = "The estimator, in place of the model's own." }.AcceptOnlyFromAmong(MethodNames);

    public static Option<string> Format() =>
        new Option<string>("--format") { Description = "The form of the result.", DefaultValueFactory = _ => "text" }.AcceptOnlyFromAmong("text", "json");

    public static Option<int?> Threads() => new("--threads")
    {
        Description = "How many threads to use. The default is all cores, and the result is the same for any number.",
        HelpName = "N",
        CustomParser = result =>
        {
            if (int.TryParse(result.Tokens[0].Value, out int threads) && threads > 0)
                return threads;
            result.AddError($"--threads takes a whole number above zero, not '{result.Tokens[0].Value}'.");
            return null;
        },
    };

    public static int ThreadsIn(ParseResult call, Option<int?> option) => call.GetValue(option) ?? Environment.ProcessorCount;

    public static MethodKind? MethodNamed(string? name) => name is null ? null : Enum.Parse<MethodKind>(name, ignoreCase: true);
}
