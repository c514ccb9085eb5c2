namespace CondInf.Runtime.Numerics;

/// <summary>A vector as a list of entries, which add up where their places are the same.</summary>
internal sealed class SparseVector(int capacity)
{
    private readonly int[] places = new int[capacity];
    private readonly double[] values = new double[capacity];
    private int count;

    public void Clear() => count = 0;

    public void Add(int place, double value)
    {
        places[count] = place;
        values[count++] = value;
    }

    public double Dot(double[] dense)
    {
        double sum = 0;
        for (int i = 0; i < count; i++)
            sum += values[i] * dense[places[i]];
        return sum;
    }
}
