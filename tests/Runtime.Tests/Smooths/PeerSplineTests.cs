using System.Text.Json;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Answers;
using CondInf.Runtime.Tests.Support;
using CondInf.Tests;

namespace CondInf.Runtime.Tests.Smooths;

/// <summary>Against what peers.R got from R's splines and mgcv. Some new rows lie beyond the knots.</summary>
public class PeerSplineTests
{
    private static readonly JsonElement Cases = JsonSerializer.Deserialize<JsonElement>(
        File.ReadAllText(Repository.PathOf("tests", "Runtime.Tests", "Smooths", "peers.json"))
    );

    public static TheoryData<string> Names => [.. Cases.EnumerateObject().Select(own => own.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Coefficients_predictions_and_tests_are_the_peers(string name)
    {
        var peer = Cases.GetProperty(name);
        var own = Analysed.Example(peer.GetProperty("data").GetString()!, peer.GetProperty("model").GetString()!);
        var response = own.Fit.Responses[0];
        Assert.True(own.Fit.Converged);

        // Unless the response is Gaussian, mgcv's β is the joint mode, and no maximum of the marginal likelihood.
        bool isExact = response.Ir.Link.IsLinearNormal;
        void Agree(JsonElement expected, IntervalEstimate actual)
        {
            double error = Number(expected, "se");
            Expect.Near(Number(expected, "estimate"), actual.Value, (isExact ? 1e-4 : 0.2) * error, "estimate");
            Expect.Close(error, actual.StandardError, isExact ? 1e-4 : 0.02, "se");
        }
        foreach (var term in peer.GetProperty("fixed").EnumerateArray())
            Agree(term, response.Fixed.Single(found => found.Term == term.GetProperty("term").GetString()).Estimate);
        var predictions = own.Predict(peer.GetProperty("rows").GetString()!, PredictionTarget.Typical);
        Assert.Equal(peer.GetProperty("predictions").GetArrayLength(), predictions.Count);
        foreach (var (expected, actual) in peer.GetProperty("predictions").EnumerateArray().Zip(predictions))
            Agree(expected, actual.Link);

        foreach (var (index, smooth) in response.Smooths.Index())
        {
            var expected = peer.GetProperty("curves")[index];
            Assert.Equal(expected.GetProperty("curve").GetString(), smooth.Test.Smooth);
            Expect.Near(Number(expected, "edf"), smooth.Test.Freedom, 0.002, "edf");
            Expect.Near(Number(expected, "df"), smooth.Test.Numerator, own.Fit.Clusters.IsEmpty ? 0.001 : 0.02, "df");

            // mgcv prints the statistic for one sign of its last direction, and its small p-values have few digits.
            Expect.Close(Number(expected, "f"), smooth.Test.F * (isExact ? 1 : smooth.Test.Numerator), 0.06, "F");
            if (own.Fit.Clusters.IsEmpty)
                Expect.Near(Number(expected, "p"), smooth.Test.PValue, 1e-6 + (1e-4 * smooth.Test.PValue), "p");
        }
    }

    private static double Number(JsonElement item, string field) => item.GetProperty(field).GetDouble();
}
