namespace CondInf.Runtime.Structure;

/// <summary>Solves the mixed model equations H x = r of one shape, for any values of H.</summary>
internal interface ISolver
{
    UnknownLayout Unknowns { get; }

    /// <summary>How many numbers a factor holds, as a measure of its cost.</summary>
    long Size { get; }

    /// <summary>About how many arithmetic operations one factorisation takes.</summary>
    double Operations { get; }

    /// <summary>A matrix of zeros in memory of its own.</summary>
    BlockMatrix NewMatrix();

    /// <summary>A matrix of zeros in the solver's working memory. Whatever held that memory before has ended.</summary>
    BlockMatrix WorkingMatrix();

    /// <summary>Factors a matrix in the working memory. Null if it is not positive definite.</summary>
    /// <param name="matrix">The working matrix ends here; one from <see cref="NewMatrix"/> is left as it is.</param>
    /// <param name="droppedShare">
    /// If given, an unknown that the earlier ones determine up to this share is held at zero from now on.
    /// </param>
    IFactor? Factor(BlockMatrix matrix, double? droppedShare = null);
}

/// <summary>
/// A factored H. It lives in its solver's working memory, and throws if it is used after it has ended.
/// </summary>
internal interface IFactor
{
    bool HasEnded { get; }

    double LogDeterminant { get; }

    double[] Solve(double[] rightSide);

    /// <summary>The blocks of H⁻¹ where H has any. The factor stays, at the cost of a second array.</summary>
    BlockMatrix SelectedInverse();

    /// <summary>The same blocks in the factor's own memory, which ends the factor.</summary>
    BlockMatrix IntoSelectedInverse();
}
