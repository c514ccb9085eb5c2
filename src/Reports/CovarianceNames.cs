using System.Globalization;
using CondInf.Model.Ir;

namespace CondInf.Reports;

internal static class CovarianceNames
{
    /// <summary>As the language writes it.</summary>
    public static string Name(CovarianceIr covariance) =>
        covariance.Kind == CovarianceKind.Factors
            ? string.Create(CultureInfo.InvariantCulture, $"factors({covariance.Factors})")
            : covariance.Kind.ToString().ToLowerInvariant() + (covariance.SharesVariance ? "(variance = shared)" : "");

    /// <summary>The value of <c>covariance =</c> for some edges between responses.</summary>
    public static string Graph(IEnumerable<(string First, string Second)> edges) =>
        $"graph({string.Join(", ", edges.Select(edge => $"{Node(edge.First)} -- {Node(edge.Second)}"))})";

    /// <summary>
    /// A response is named by its left side. In backticks any name will do, unless it has backticks of its own.
    /// </summary>
    private static string Node(string response) =>
        response.Contains('`', StringComparison.Ordinal) ? $"({response})" : Data.NameQuoting.Write(response);
}
