using CondInf.Model.Kernels;

namespace CondInf.Compiler.Tests;

public class ResponseDerivativeTests
{
    private const double Step = 1e-3;

    public static TheoryData<string> Names() => [.. ResponseModels.Rows.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_member_agrees_with_finite_differences(string name)
    {
        foreach (var row in ResponseModels.Rows[name])
        {
            InPredictors(row);
            InConstants(row);
            var (value, scores, _, information) = row.Newton();
            Close([value, .. scores], row.Score(), row, "Score");
            Assert.InRange(information, double.Epsilon, double.MaxValue);
        }
    }

    private static void InPredictors(ResponseRow row)
    {
        int[] random = row.Response.RandomPredictors;
        var (value, scores, curvatures, _) = row.Newton();
        int count = 1 + row.Response.Predictors.Length;
        double[][] by = [.. Enumerable.Range(0, count).Select(k => Slope(step => Parts(row.Moved(k, step))))];
        for (int k = 0; k < count; k++)
        {
            Close(by[k], row.By(k), row, $"ByPredictor {k}");
            double[] ofNormaliser = Slope(step => [row.Moved(k, step).Normaliser().Value]);
            Close(ofNormaliser, [k == 0 ? 0 : row.Normaliser().Scores[k - 1]], row, $"NormaliserScores {k}");
            Assert.True(!random.Contains(k) || ofNormaliser[0] == 0);
        }
        Close([value, .. by.Select(slopes => slopes[0])], row.Scores(), row, "Scores");
        Close([.. random.Select(k => by[k][0])], scores, row, "scores");
        Close(
            [.. random.SelectMany((k, a) => by[k][1..(a + 2)].Select(slope => -slope))],
            curvatures,
            row,
            "curvatures"
        );

        double[] ofInformation = Slope(step => [row.Moved(0, step).Newton().Information]);
        Close([.. by[0][(1 + random.Length)..], .. ofInformation], row.Slopes(), row, "Slopes");
    }

    private static void InConstants(ResponseRow row)
    {
        ResponseRow Spread(double step) => row with { Lambda = row.Lambda * Math.Exp(step) };
        ResponseRow Shaped(double step) => row with { Shape = row.Shape + step };

        // The dispersion of a share is its trials, which no sum over successes can vary smoothly.
        if (row.Response.Family.Outcomes != OutcomeKind.Proportions)
            Close(Slope(step => Parts(Spread(step))), row.By(Nuisance.LogDispersion), row, "by log lambda");
        Close(Slope(step => Parts(Shaped(step))), row.By(Nuisance.Shape), row, "by shape");
        Close(
            Slope(step => [Spread(step).Normaliser().Value, Shaped(step).Normaliser().Value]),
            [row.Normaliser().ByLogDispersion, row.Normaliser().ByShape],
            row,
            "Normaliser"
        );
    }

    private static double[] Parts(ResponseRow row)
    {
        var (value, scores, curvatures, _) = row.Newton();
        return [value, .. scores, .. curvatures];
    }

    /// <summary>Central differences of the fourth order.</summary>
    private static double[] Slope(Func<double, double[]> f)
    {
        double[][] at = [f(-2 * Step), f(-Step), f(Step), f(2 * Step)];
        return [.. at[0].Select((_, i) => ((8 * (at[2][i] - at[1][i])) - (at[3][i] - at[0][i])) / (12 * Step))];
    }

    private static void Close(double[] expected, double[] actual, ResponseRow row, string member) =>
        Assert.True(
            expected.Length == actual.Length
                && expected
                    .Zip(actual)
                    .All(pair => Math.Abs(pair.First - pair.Second) <= 1e-7 * (1 + Math.Abs(pair.First))),
            $"{member} at y = {row.Y}, ({string.Join(", ", row.X)}): {string.Join(", ", actual)}, and not {string.Join(", ", expected)}"
        );
}
