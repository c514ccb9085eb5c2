using CondInf.Reports.Plots;
using CondInf.Reports.Text;
using CondInf.Runtime.Simulation;
using MathNet.Numerics.Distributions;

namespace CondInf.Reports.Studies;

/// <summary>
/// The pictures of a study. Each has a panel for each parameter; a QQ plot also for each scenario and fit.
/// </summary>
internal static class StudyPlots
{
    private const int MaxPanels = 240,
        MaxPoints = 500;

    /// <returns>The picture is null if there is nothing to show.</returns>
    public static IEnumerable<(string Name, string? Svg)> Of(StudySummary summary)
    {
        static bool IsCoefficient(Parameter parameter) => parameter.Kind == ParameterKind.Coefficient;
        yield return ("qq", Quantiles(summary, IsCoefficient));
        yield return ("qq-other", Quantiles(summary, parameter => !IsCoefficient(parameter)));
        bool isStudy = summary.Plan.Kind == PlanKind.Study;
        yield return ("bias", isStudy ? Figure(summary, "bias", own => own.Bias, 0) : null);
        yield return ("rmse", isStudy ? Figure(summary, "RMSE", own => own.Rmse, 0) : null);
        yield return ("coverage", isStudy ? Figure(summary, "coverage", own => own.Coverage, 0.95) : null);
        yield return ("power", isStudy ? Figure(summary, "power", own => own.Power, 0.05) : null);
    }

    private static string? Quantiles(StudySummary summary, Func<Parameter, bool> isShown)
    {
        var rows = summary
            .Fits.Select(fit =>
                fit.Parameters.Where(own => isShown(own.Parameter) && !own.Values.IsEmpty)
                    .Select(own => (fit, own))
                    .ToArray()
            )
            .ToArray();
        int columns = rows.Max(row => row.Length);
        return Picture(
            "Estimates against normal quantiles",
            rows.SelectMany(row => row).Select(cell => Quantiles(cell.fit, cell.own)),
            columns > 5 ? 4 : columns
        );
    }

    private static PlotPanel Quantiles(FitPerformance fit, Performance own)
    {
        double[] sorted = [.. own.Values.Order()];
        int n = sorted.Length;
        int stride = Math.Max(1, n / MaxPoints);

        // The middle is thinned. The tails, where a departure shows, are not.
        var points = Enumerable
            .Range(0, n)
            .Where(i => i % stride == 0 || Math.Min(i, n - 1 - i) < 50)
            .Select(i => (Normal.InvCDF(0, 1, (i + 0.5) / n), sorted[i]));
        string p = Numbers.PValue(own.Normality.PValue);
        Mark[] marks =
        [
            new Reference(0, own.Mean.Value, own.Deviation.Value),
            new Points([.. points]) { Label = $"{StudyLabels.Of(fit)}; p {(p[0] == '<' ? $"< {p[1..]}" : $"= {p}")}" },
        ];
        return new PlotPanel(own.Parameter.Label(), "normal quantile", "estimate", [.. marks])
        {
            Width = 280,
            Height = 230,
        };
    }

    /// <summary>Along the setting if just one varies, else with a row for each scenario.</summary>
    private static string? Figure(
        StudySummary summary,
        string name,
        Func<Performance, Measured> figure,
        double reference
    )
    {
        var scenarios = summary.Plan.Scenarios;
        int[] varying =
        [
            .. Enumerable
                .Range(0, scenarios[0].Settings.Length)
                .Where(s => scenarios.Any(scenario => scenario.Settings[s] != scenarios[0].Settings[s])),
        ];
        double[] places =
        [
            .. scenarios.Select((scenario, s) => varying is [var only] ? scenario.Settings[only].Value : s),
        ];
        List<string> fits = [.. scenarios[0].Fits.Select(fit => fit.Name)];
        double dodge = varying.Length == 1 ? 0.025 * (places.Max() - places.Min()) : 0.6 / fits.Count;
        (double, double) Point(double place, double value) => varying.Length == 1 ? (place, value) : (value, place);

        IEnumerable<Mark> Marks(IGrouping<string, (int Scenario, Measured Figure)> fit)
        {
            int colour = fits.IndexOf(fit.Key);
            var at = fit.Select(cell =>
                    (
                        Place: places[cell.Scenario] + (dodge * (colour - ((fits.Count - 1) / 2.0))),
                        cell.Figure.Value,
                        Reach: 2 * cell.Figure.Error
                    )
                )
                .OrderBy(cell => cell.Place)
                .ToArray();
            var ends = at.Select(cell =>
                (From: Point(cell.Place, cell.Value - cell.Reach), To: Point(cell.Place, cell.Value + cell.Reach))
            );
            yield return new Bars([.. ends.Select(bar => (bar.From.Item1, bar.From.Item2, bar.To.Item1, bar.To.Item2))])
            {
                Colour = colour,
            };
            yield return new Points([.. at.Select(cell => Point(cell.Place, cell.Value))])
            {
                Colour = colour,
                Label = fit.Key,
            };
            if (varying.Length == 1)
                yield return new Line([.. at.Select(cell => (cell.Place, cell.Value))]) { Colour = colour };
        }

        string axis = $"{name} ± 2 MC errors";
        var cells = summary
            .Fits.SelectMany(fit => fit.Parameters.Select(own => (fit, own.Parameter, Figure: figure(own))))
            .Where(cell => double.IsFinite(cell.Figure.Value));
        var panels = cells
            .GroupBy(cell => cell.Parameter)
            .OrderBy(parameter => parameter.Key.Kind)
            .Select(parameter =>
            {
                var marks = parameter
                    .GroupBy(cell => cell.fit.Name, cell => (cell.fit.Scenario, cell.Figure))
                    .SelectMany(Marks);
                return varying is [var only]
                    ? new PlotPanel(
                        parameter.Key.Label(),
                        scenarios[0].Settings[only].Name,
                        axis,
                        [Reference.Horizontal(reference), .. marks]
                    )
                    {
                        Width = 280,
                        Height = 240,
                    }
                    : new PlotPanel(parameter.Key.Label(), axis, "", [Reference.Vertical(reference), .. marks])
                    {
                        Rows =
                        [
                            .. scenarios.Select(scenario => StudyLabels.Of(varying.Select(s => scenario.Settings[s]))),
                        ],
                        Height = 40 + Plot.HeightFor(scenarios.Length),
                    };
            });
        return Picture($"The {name} of each parameter", panels, 4);
    }

    private static string? Picture(string description, IEnumerable<PlotPanel> panels, int columns) =>
        panels.Take(MaxPanels).ToList() is { Count: > 0 } shown ? Plot.Grid(description, shown, columns) : null;
}
