using System.Globalization;
using CondInf.Model.Ir;

namespace CondInf.Reports;

internal static class CovarianceNames
{
    /// <summary>As the language writes it.</summary>
    public static string Name(CovarianceIr covariance) =>
        covariance.Kind == CovarianceKind.Factors ? string.Create(CultureInfo.InvariantCulture, $"factors({covariance.Factors})") : covariance.Kind.ToString().ToLowerInvariant();
}
