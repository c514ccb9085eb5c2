using CondInf.Runtime.Results;

namespace CondInf;

/// <summary>
/// The joint distribution of one cluster's components. Every list and matrix follows the order of its
/// <see cref="Terms"/>.
/// </summary>
public sealed record ClusterResult
{
    internal ClusterResult(ClusterFit cluster)
    {
        Name = cluster.Ir.Name;
        Terms = [.. cluster.Terms.Select(term => new ClusterTerm(term))];
        Covariance = cluster.Covariance;
        StandardDeviations = [.. cluster.StandardDeviations.Select(estimate => new Estimate(estimate))];
        Correlations =
        [
            .. cluster.Correlations.Select(row =>
                row.Select(estimate => estimate is null ? null : new Estimate(estimate)).ToImmutableArray()
            ),
        ];
        Parameters = [.. cluster.MixtureParameters.Select(parameter => new ParameterResult(parameter))];
        IsSingular = cluster.IsSingular;
        Levels = [.. cluster.Predictions.Value.Select(level => new LevelResult(level))];
    }

    /// <summary>Such as <c>id</c> or <c>block:plot</c>.</summary>
    public string Name { get; }

    /// <summary>By response, and then by term.</summary>
    public ImmutableArray<ClusterTerm> Terms { get; }

    /// <summary>Σ, by rows.</summary>
    public ImmutableArray<ImmutableArray<double>> Covariance { get; }

    /// <summary>The square roots of Σ's diagonal.</summary>
    public ImmutableArray<Estimate> StandardDeviations { get; }

    /// <summary>Null where the model fixes the entry: on the diagonal, and between uncorrelated terms.</summary>
    public ImmutableArray<ImmutableArray<Estimate?>> Correlations { get; }

    /// <summary>Those of the mixing distribution; none for normal components.</summary>
    public ImmutableArray<ParameterResult> Parameters { get; }

    /// <summary>Σ is on the boundary: a variance is zero, or some terms determine another.</summary>
    public bool IsSingular { get; }

    /// <summary>Each level that a response uses, or all those of a pedigree, tree or kinship matrix.</summary>
    public ImmutableArray<LevelResult> Levels { get; }
}

/// <summary>One of the components that each level of a cluster has.</summary>
public sealed record ClusterTerm
{
    internal ClusterTerm(ComponentTerm term)
    {
        Response = term.Response;
        Term = term.Term;
    }

    /// <summary>The name of its response.</summary>
    public string Response { get; }

    /// <summary>R's name for its column, such as <c>(Intercept)</c>.</summary>
    public string Term { get; }
}

/// <summary>One level's predicted components, in the order of its cluster's terms.</summary>
public sealed record LevelResult
{
    internal LevelResult(LevelPrediction level)
    {
        Label = level.Label;
        Shrunken = level.Shrunken;
        ShrunkenVariance = level.ShrunkenVariance;
        Accuracy = level.Accuracy;
    }

    /// <summary>As the data has it. The keys of a nested label are joined by a colon.</summary>
    public string Label { get; }

    /// <summary>Their means given the data.</summary>
    public ImmutableArray<double> Shrunken { get; }

    /// <summary>Their variances given the data.</summary>
    public ImmutableArray<double> ShrunkenVariance { get; }

    /// <summary>The correlation of each mean with the true component. Empty unless the levels are related.</summary>
    public ImmutableArray<double> Accuracy { get; }
}
