using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <summary>
/// One curve of an <c>s()</c>. Its straight part is among the columns of X. The rest is a cluster of one level, whose
/// terms are independent with one variance.
/// </summary>
/// <param name="Name">As mgcv has it: <c>s(x)</c>, <c>s(x):sexM</c>.</param>
/// <param name="Term">The label of the formula's term.</param>
/// <param name="Straight">The columns of X, one for each unpenalised function of the spline.</param>
/// <param name="Rotation">A row for each term, which is that combination of the spline's penalised functions.</param>
/// <param name="Low">With <paramref name="High"/>, the range of the variable in the curve's rows.</param>
internal sealed record SmoothDesign(
    string Name,
    int Response,
    string Term,
    string Variable,
    Spline Spline,
    int[] Straight,
    Matrix Rotation,
    double Low,
    double High
)
{
    public int Knots => Rotation.Rows + 2;

    /// <summary>The variable has more distinct values than the curve has knots.</summary>
    public bool CouldGrow { get; init; }
}
