using System.Globalization;
using System.Text.Json.Nodes;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

public class FittingTests
{
    private static readonly ExampleData Herds = new("cbpp"),
        Sleep = new("sleepstudy");
    private static readonly MixedModel Trials = Cim.CompileFile(Repository.PathOf("examples", "trials.cim")),
        Slopes = Cim.Compile("response Reaction ~ Days + (Days | Subject); method laplace(reml = true)");

    [Fact]
    public void A_file_gives_the_bytes_of_the_command()
    {
        var fit = Trials.FitFile(Herds.Path, new FitOptions { Method = MethodKind.Conditional });
        string[] call = ["fit", Repository.PathOf("examples", "trials.cim"), "--method", "conditional", "--levels"];
        Assert.Equal(Run(call).Output, fit.ToText(withLevels: true));
        Assert.Equal(Run([.. call, "--format", "json"]).Output, fit.ToJson(withLevels: true));
        Assert.Equal(
            JsonNode.Parse(fit.ToJson())!["warnings"]!.AsArray().Select(warning => (string)warning!["code"]!),
            fit.Warnings.Select(warning => warning.Code)
        );
    }

    [Fact]
    public void The_records_hold_the_values_of_lme4()
    {
        var fit = Slopes.FitFile(Sleep.Path);
        var (days, subject) = (fit.Responses[0].Coefficients[1], fit.Clusters[0]);
        Assert.Equal(
            (true, MethodKind.Laplace, "Days", 180, "Subject", "Days", "308"),
            (
                fit.Converged,
                fit.Method,
                days.Term,
                fit.Responses[0].Observations,
                subject.Name,
                subject.Terms[1].Term,
                subject.Levels[0].Label
            )
        );
        (double Expected, double Actual)[] values =
        [
            (-871.8141, fit.LogLikelihood),
            (1755.628, fit.Aic),
            (10.46729, days.Estimate.Value),
            (1.54579, days.Estimate.StandardError),
            (17, days.DegreesOfFreedom),
            (3.2638e-6, days.PValue),
            (654.94, fit.Responses[0].Dispersion.Estimate.Value),
            (-1.4511, fit.Responses[0].Covariance[0][1]),
            (5.9221, subject.StandardDeviations[1].Value),
            (9.6044, subject.Covariance[0][1]),
            (0.06555, subject.Correlations[0][1]!.Value),
            (9.19897, subject.Levels[0].Shrunken[1]),
        ];
        Assert.All(values, value => Assert.Equal(1, value.Actual / value.Expected, 1e-3));
    }

    [Fact]
    public async Task Fits_at_the_same_time_in_any_locale_equal_those_in_turn()
    {
        static string Fit(int job) =>
            (
                job % 2 == 0
                    ? Trials.FitFile(
                        Herds.Path,
                        new FitOptions { Method = (MethodKind)(job / 2), Threads = 1 + (job % 3) }
                    )
                    : Cim.Compile($"response Reaction ~ I(Days - {job}.5) + (Days | Subject)").FitFile(Sleep.Path)
            )
                is var fit
                ? fit.ToText() + fit.ToJson(withLevels: true)
                : "";
        string[] inTurn = [.. Enumerable.Range(0, 10).Select(Fit)];

        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (
            odd.NumberFormat.NumberDecimalSeparator,
            odd.NumberFormat.NumberGroupSeparator,
            odd.NumberFormat.NegativeSign
        ) = (",", ".", "\u2212");
        using var start = new Barrier(inTurn.Length);
        Assert.Equal(
            inTurn,
            await Task.WhenAll(
                inTurn.Select(
                    (_, job) =>
                        Task.Factory.StartNew(
                            () =>
                            {
                                CultureInfo.CurrentCulture = odd;
                                start.SignalAndWait();
                                string result = Fit(job);
                                Assert.Same(odd, CultureInfo.CurrentCulture);
                                return result;
                            },
                            TaskCreationOptions.LongRunning
                        )
                )
            )
        );
    }

    [Fact]
    public void Progress_gives_the_stages_in_order_and_counts_steps_on_the_calling_thread()
    {
        List<FitProgress> seen = [];
        int thread = Environment.CurrentManagedThreadId;
        Trials.FitFile(
            Herds.Path,
            Watched(now =>
            {
                Assert.Equal(thread, Environment.CurrentManagedThreadId);
                seen.Add(now);
            })
        );
        Assert.Equal(Enum.GetValues<FitStage>(), seen.Select(now => now.Stage).Distinct());
        Assert.Equal(seen.OrderBy(now => now.Stage).ThenBy(now => now.Steps), seen);
        Assert.True(seen[^1].Steps > 3);
    }

    [Theory]
    [InlineData(FitStage.Reading, 0)]
    [InlineData(FitStage.Preparing, 0)]
    [InlineData(FitStage.Estimating, 2)]
    [InlineData(FitStage.Summarising, 0)]
    public void A_fit_stops_where_it_is_cancelled(FitStage stage, int steps)
    {
        using var stop = new CancellationTokenSource();
        var options = Watched(now =>
        {
            Assert.False(stop.IsCancellationRequested);
            if (now.Stage == stage && now.Steps >= steps)
                stop.Cancel();
        });
        Assert.Equal(
            stop.Token,
            Assert
                .Throws<OperationCanceledException>(() => Trials.FitFile(Herds.Path, options, stop.Token))
                .CancellationToken
        );
    }

    [Fact]
    public void A_result_outlives_its_token()
    {
        using var stop = new CancellationTokenSource();
        var fit = Slopes.FitFile(Sleep.Path, cancellationToken: stop.Token);
        stop.Cancel();
        Assert.Equal(Slopes.FitFile(Sleep.Path).ToJson(withLevels: true), fit.ToJson(withLevels: true));
    }

    [Fact]
    public void Faults_arrive_as_diagnostics_with_their_place()
    {
        var fault = Assert.Throws<DiagnosticException>(() => Cim.Compile("\nresponse y ~ x { family gausian }"));
        Assert.Equal("did you mean `gaussian`?", Assert.Single(fault.Diagnostics).Cure);
        Assert.StartsWith("<model>:2:25: error CIM", fault.Message, StringComparison.Ordinal);
        Assert.Equal(
            "CIM2001",
            Assert.Throws<DiagnosticException>(() => Slopes.FitFile("absent.csv")).Diagnostics[0].Code
        );
        Assert.Throws<ArgumentOutOfRangeException>(() => Slopes.FitFile(Sleep.Path, new FitOptions { Threads = 0 }));
    }

    private static FitOptions Watched(Action<FitProgress> watch) => new() { Progress = new Watcher(watch) };

    private sealed class Watcher(Action<FitProgress> watch) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => watch(value);
    }
}
