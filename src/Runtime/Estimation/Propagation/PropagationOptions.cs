namespace CondInf.Runtime.Estimation;

internal sealed record PropagationOptions
{
    /// <summary>Where the sweeps stop: a sum of squared distances in standard deviations, which bounds the gradient's squared error.</summary>
    public double Tolerance { get; init; } = 1e-12;

    /// <summary>Widens the tolerance of the sites' rules, for an integral that has little weight in a sum.</summary>
    public double Laxity { get; init; } = 1;

    /// <summary>Clusters whose variance is held at zero. They do not cut the rows into sites.</summary>
    public int[] Idle { get; init; } = [];

    /// <summary>The caller sums over a mixture's scale, so the components are normal.</summary>
    public bool AreScalesGiven { get; init; }
}
