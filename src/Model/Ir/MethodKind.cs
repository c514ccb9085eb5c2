namespace CondInf;

/// <summary>An estimator, as the <c>method</c> statement names it.</summary>
public enum MethodKind
{
    /// <summary>Chooses one of the others from the model and its data.</summary>
    Auto,

    /// <summary>Conditional inference.</summary>
    Conditional,

    /// <summary>Penalised quasi-likelihood.</summary>
    Pql,

    /// <summary>Maximum likelihood or REML, by Laplace's approximation.</summary>
    Laplace,

    /// <summary>Maximum likelihood, by adaptive quadrature.</summary>
    Quadrature,

    /// <summary>Maximum likelihood, by expectation propagation.</summary>
    Ep,
}
