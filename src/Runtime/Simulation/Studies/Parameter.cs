using CondInf.Runtime.Results;

namespace CondInf.Runtime.Simulation;

internal enum ParameterKind
{
    Coefficient,
    Dispersion,
    Shape,
    Sd,
    Correlation,
    Variance,
    Covariance,
    Mixture,
    Residual,
}

/// <summary>Names a parameter alike in every model that has it.</summary>
/// <param name="Owner">The response or the cluster.</param>
/// <param name="Term">A column, a component as <c>response:term</c>, two of those, or the name of a shape.</param>
internal sealed record Parameter(ParameterKind Kind, string Owner, string Term)
{
    /// <summary>For reading: <c>y x</c>, <c>id sd(y)</c>, <c>id cor(y, y:x)</c>.</summary>
    public string Label()
    {
        string? function = Kind switch
        {
            ParameterKind.Sd => "sd",
            ParameterKind.Correlation => "cor",
            ParameterKind.Variance => "var",
            ParameterKind.Covariance => "cov",
            _ => null,
        };
        return function is null
            ? $"{Owner} {Term}"
            : $"{Owner} {function}({Term.Replace(":(Intercept)", "", StringComparison.Ordinal)})";
    }

    internal static IEnumerable<KnownParameter> Of(Truth truth)
    {
        foreach (var response in truth.Responses)
        {
            var (ir, columns, coefficients, dispersion, shape) = response;
            int first = response.Thresholds is null ? 0 : 1;
            FormulaTruth?[] formulas =
            [
                new(ir.Curve?.Name ?? "", columns[first..], coefficients[first..]),
                response.Thresholds,
                .. response.Predictors,
            ];
            foreach (var (name, terms, values) in formulas.OfType<FormulaTruth>())
            {
                foreach (var (term, value) in terms.Zip(values))
                    yield return new(
                        new(ParameterKind.Coefficient, ir.Name, name.Length == 0 ? term : $"{name} {term}"),
                        value
                    );
            }
            if (!ir.HasDispersionFormula)
                yield return new(new(ParameterKind.Dispersion, ir.Name, "dispersion"), dispersion);
            if (ir.Family.Shape is { } own)
                yield return new(new(ParameterKind.Shape, ir.Name, own.Name), shape);
        }
        foreach (var (ir, names, values, deviations) in truth.Correlations)
        {
            foreach (
                var (name, value) in names.Zip(values).Concat(deviations.Select(row => ($"sd {row.Name}", row.Value)))
            )
                yield return new(OfResiduals(ir, name), value);
        }
        foreach (var (ir, terms, covariance, mixture) in truth.Clusters)
        {
            foreach (var (parameter, i, j) in Entries(ir.Name, terms))
            {
                yield return new(
                    parameter,
                    parameter.Kind switch
                    {
                        ParameterKind.Sd => Math.Sqrt(covariance[i][i]),
                        ParameterKind.Correlation => covariance[i][j] / Math.Sqrt(covariance[i][i] * covariance[j][j]),
                        _ => covariance[i][j],
                    }
                );
            }
            foreach (var (p, value) in mixture.Index())
                yield return new(new(ParameterKind.Mixture, ir.Name, ir.Mixture!.Parameters[p].Parameter.Name), value);
        }
    }

    /// <summary>Those that the fit estimated.</summary>
    internal static IEnumerable<(Parameter Parameter, IntervalEstimate Estimate)> Of(Fit fit)
    {
        foreach (var response in fit.Responses)
        {
            foreach (var coefficient in response.AllCoefficients)
                yield return (new(ParameterKind.Coefficient, response.Ir.Name, coefficient.Term), coefficient.Estimate);
            if (response.Dispersion.IsEstimated)
                yield return (
                    new(ParameterKind.Dispersion, response.Ir.Name, "dispersion"),
                    response.Dispersion.Estimate
                );
            if (response.Shape is { IsEstimated: true } shape)
                yield return (new(ParameterKind.Shape, response.Ir.Name, shape.Name), shape.Estimate);
        }
        foreach (var correlation in fit.Correlations)
        {
            foreach (var own in correlation.AllParameters.Where(own => own.IsEstimated))
                yield return (OfResiduals(correlation.Ir, own.Name), own.Estimate);
        }
        foreach (var cluster in fit.Clusters)
        {
            foreach (var (parameter, i, j) in Entries(cluster.Ir.Name, cluster.Terms))
            {
                if (i == j || cluster.Correlations[i][j] is not null)
                    yield return (parameter, EstimateOf(parameter.Kind, cluster, i, j));
            }
            foreach (var own in cluster.MixtureParameters.Where(own => own.IsEstimated))
                yield return (new(ParameterKind.Mixture, cluster.Ir.Name, own.Name), own.Estimate);
        }
    }

    private static Parameter OfResiduals(Model.Ir.CorrelationIr correlation, string name) =>
        new(ParameterKind.Residual, correlation.Time is null ? "residual" : correlation.Responses[0], name);

    private static IntervalEstimate EstimateOf(ParameterKind kind, ClusterFit cluster, int i, int j)
    {
        var deviation = cluster.StandardDeviations[i];
        return kind switch
        {
            ParameterKind.Sd => deviation,
            ParameterKind.Correlation => cluster.Correlations[i][j]!,
            ParameterKind.Variance => new(
                cluster.Covariance[i][i],
                2 * deviation.Value * deviation.StandardError,
                deviation.Lower * deviation.Lower,
                deviation.Upper * deviation.Upper
            ),
            _ => CovarianceEstimate.Of(
                cluster.Covariance[i][j],
                cluster.Correlations[i][j]!,
                deviation,
                cluster.StandardDeviations[j]
            ),
        };
    }

    private static IEnumerable<(Parameter Parameter, int I, int J)> Entries(
        string cluster,
        ImmutableArray<ComponentTerm> terms
    )
    {
        string Name(int t) => $"{terms[t].Response}:{terms[t].Term}";
        var singles = Enumerable.Range(0, terms.Length);
        IEnumerable<(Parameter, int, int)> Diagonal(ParameterKind kind) =>
            singles.Select(i => (new Parameter(kind, cluster, Name(i)), i, i));
        IEnumerable<(Parameter, int, int)> Pairs(ParameterKind kind) =>
            singles.SelectMany(i =>
                singles.Skip(i + 1).Select(j => (new Parameter(kind, cluster, $"{Name(i)}, {Name(j)}"), i, j))
            );
        return
        [
            .. Diagonal(ParameterKind.Sd),
            .. Pairs(ParameterKind.Correlation),
            .. Diagonal(ParameterKind.Variance),
            .. Pairs(ParameterKind.Covariance),
        ];
    }
}
