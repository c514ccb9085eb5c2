using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// Where a response's group sits in a system: its coefficients are some rows of the cluster's b = Λu.
/// </summary>
/// <param name="Slot">The cluster's number in the system; one past the last for the fixed effects.</param>
/// <param name="FirstTerm">The group's first row of Λ.</param>
/// <param name="Starts">The first unknown of each level.</param>
/// <param name="Unknowns">The columns of Λ, or zero if the coefficients are unknowns themselves.</param>
internal sealed record GroupPlacement(TermGroup Group, int Slot, int FirstTerm, int[] Starts, int Unknowns)
{
    /// <summary>The entries of Λ that can entry a term of this group to an unknown.</summary>
    public (int Term, int Unknown)[] LambdaEntries { get; } =
        Unknowns == 0 ? Indices(Group.Width).Map(term => (term, FirstTerm + term))
        : Group.IsSmooth() ? Indices(Group.Width).Map(term => (term, term))
        : Indices(Group.Width * Unknowns).Map(entry => (entry / Unknowns, entry % Unknowns));

    public double Lambda(Matrix[] lambdas, int entry) =>
        Unknowns == 0 ? 1 : lambdas[Slot][FirstTerm + LambdaEntries[entry].Term, LambdaEntries[entry].Unknown];

    public void AddToLambda(Matrix[] lambdas, int entry, double amount)
    {
        if (Unknowns > 0)
            lambdas[Slot][FirstTerm + LambdaEntries[entry].Term, LambdaEntries[entry].Unknown] += amount;
    }
}
