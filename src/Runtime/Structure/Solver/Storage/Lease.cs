namespace CondInf.Runtime.Structure;

/// <summary>
/// The right to read an array as one thing: a matrix, its factor or its inverse. Large factors are made in place, so
/// each step ends the lease that it starts from, and a stale reader throws where it would get wrong numbers.
/// </summary>
internal sealed class Lease(FactorPattern pattern, double[] values)
{
    public FactorPattern Pattern => pattern;

    public bool HasEnded { get; private set; }

    public double[] Values
    {
        get
        {
            ThrowIfEnded();
            return values;
        }
    }

    public void ThrowIfEnded()
    {
        if (HasEnded)
            throw new InvalidOperationException("the solver has reused this memory");
    }

    public void End() => HasEnded = true;
}
