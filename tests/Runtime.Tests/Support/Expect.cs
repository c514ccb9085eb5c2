using CondInf.Model.Diagnostics;
using CondInf.Runtime.Results;
using CondInf.Tests;

namespace CondInf.Runtime.Tests.Support;

internal static class Expect
{
    public static Case Example(string data, string model) =>
        Case.Of(model, Repository.PathOf("examples", "data", data + ".csv"));

    public static void Near(double expected, double actual, double tolerance, string what = "") =>
        Assert.True(
            Math.Abs(expected - actual) <= tolerance,
            $"{what}: expected {expected}, got {actual}, allowing {tolerance}"
        );

    public static void Close(double expected, double actual, double share, string what = "") =>
        Near(expected, actual, share * Math.Abs(expected), what);

    public static void Close(IEnumerable<double> expected, IEnumerable<double> actual, double share)
    {
        Assert.Equal(expected.Count(), actual.Count());
        foreach (var (index, (want, got)) in expected.Zip(actual).Index())
            Close(want, got, share, $"entry {index}");
    }

    /// <summary>Within four standard errors, which must themselves be small enough to mean something.</summary>
    public static void Recovers(double truth, IntervalEstimate estimate, double maxError, string what)
    {
        Assert.True(
            estimate.StandardError < maxError,
            $"{what}: the standard error {estimate.StandardError} is too large to test anything"
        );
        Near(truth, estimate.Value, 4 * estimate.StandardError, what);
    }

    public static string Warns(Fit fit, DiagnosticKind kind) =>
        Assert.Single(fit.Warnings, warning => warning.Kind == kind).Message;

    public static Diagnostic Refuses(Func<object> action, DiagnosticKind kind) =>
        Assert.Single(Assert.Throws<DiagnosticException>(action).Diagnostics, diagnostic => diagnostic.Kind == kind);

    /// <summary>Every number of a fit that does not depend on labels or order.</summary>
    public static double[] Figures(this Fit fit) =>
        [
            .. fit.Responses.SelectMany(response =>
                response
                    .Fixed.SelectMany(term => new[] { term.Estimate.Value, term.Estimate.StandardError })
                    .Append(response.Dispersion.Estimate.Value)
            ),
            .. fit.Clusters.SelectMany(cluster => cluster.Covariance.SelectMany(row => row)),
        ];
}
