using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>The settings that a study varies, and all their combinations.</summary>
internal sealed class Grid(Reporter reporter)
{
    private readonly List<(NameSyntax Name, double[] Values)> axes = [];
    private readonly HashSet<string> used = [];

    /// <summary>A faulty setting is still declared, so that its uses are not blamed.</summary>
    public void Add(NameSyntax name, ExpressionSyntax list)
    {
        if (axes.Find(axis => axis.Name.Text == name.Text).Name is { } first)
            throw new DiagnosticException(Reporter.Twice(name.Span, $"the setting `{name.Text}`", first.Span));
        axes.Add((name, reporter.Try(() => Values(list)) ?? [1]));
    }

    public IEnumerable<GridPoint> Points()
    {
        IEnumerable<ImmutableArray<SettingIr>> points =
        [
            [],
        ];
        foreach (var (name, values) in axes)
            points = points.SelectMany(earlier => values.Select(value => earlier.Add(new(name.Text, value))));
        return points.Select(settings => new GridPoint(settings, used));
    }

    public void ReportUnused()
    {
        foreach (var (name, _) in axes.Where(axis => !used.Contains(axis.Name.Text)))
            reporter.Add(
                ModelErrors.Misplaced.At(
                    name.Span,
                    $"nothing depends on the setting `{name.Text}`",
                    "use it in place of a number in `design` or `truth`, or remove it"
                )
            );
    }

    private double[] Values(ExpressionSyntax list)
    {
        double[] values = new GridPoint([], used).Numbers(list);
        if (values.Distinct().Count() < values.Length)
            throw Constants.Expected(list, "each value once");
        double size = axes.Aggregate((double)values.Length, (product, axis) => product * axis.Values.Length);
        return size <= Limits.Scenarios
            ? values
            : throw new DiagnosticException(
                Limits.Exceeded(
                    list.Span,
                    "the number of points in the grid",
                    size,
                    Limits.Scenarios,
                    "vary fewer settings, or split the study"
                )
            );
    }
}
