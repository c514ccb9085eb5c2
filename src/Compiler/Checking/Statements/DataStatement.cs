using System.Text;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

internal static class DataStatement
{
    public static DataIr Check(DataSyntax data, Reporter reporter)
    {
        if (string.IsNullOrWhiteSpace(data.Path.Value))
            reporter.Add(
                ModelErrors.BadValue.At(
                    data.Path.Span,
                    "the path is empty",
                    "name the data file, as in `data \"trial.csv\"`"
                )
            );
        return new(data.Path.Value, data.Options.IsEmpty ? new() : Options(data, reporter), data.Path.Span);
    }

    private static DataSettings Options(DataSyntax data, Reporter reporter)
    {
        var settings = new DataSettings();
        var options = Settings.OfOptions(data.Options, reporter);
        options.Read("separator", value => settings = settings with { Separator = Separator(value) });
        options.Read("decimal", value => settings = settings with { DecimalMark = DecimalMark(value) });
        options.Read("encoding", value => settings = settings with { Encoding = Constants.Text(value) });
        options.Read("skip", value => settings = settings with { Skip = Constants.Whole(value, 0, 1_000_000) });
        options.Read("sheet", value => settings = settings with { Sheet = Constants.Label(value) });
        options.Read("dates", value =>
            settings = settings with { Dates = (DateOrder)Constants.Choice(value, "dmy", "mdy") }
        );
        options.Read("missing", value =>
            settings = settings with { Missing = [.. Constants.List(value).Select(Constants.Label)] }
        );
        options.Finish();
        return settings;
    }

    private static char DecimalMark(ExpressionSyntax value) =>
        value is TextSyntax { Value: "." or "," } mark
            ? mark.Value[0]
            : throw Constants.Expected(value, "\".\" or \",\"");

    private static char Separator(ExpressionSyntax value) =>
        value switch
        {
            TextSyntax { Value: "\\t" or "tab" } or NameSyntax { Text: "tab" } => '\t',
            TextSyntax { Value: [var one] } when Ascii.IsValid(one) && !char.IsLetterOrDigit(one) && one != '"' => one,
            _ => throw Constants.Expected(
                value,
                "one mark in quotes, such as \";\", or \"\\t\" for a tab, or \" \" for aligned columns"
            ),
        };
}
