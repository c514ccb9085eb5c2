using CondInf.Model.Ir;

namespace CondInf.Runtime.Design;

/// <summary>One observation of a block.</summary>
/// <param name="Row">Among the observations of its response.</param>
/// <param name="Position">Its time, or where the correlation is unstructured the number of its label.</param>
internal readonly record struct Member(int Response, int Row, double Position);

/// <summary>
/// The blocks of observations whose residuals correlate: the responses of a row, or the rows of a level. Different
/// blocks are independent.
/// </summary>
/// <param name="Labels">Of the responses or the times, where the correlation is unstructured.</param>
/// <param name="Starts">Where each block starts among the members, and last their number.</param>
/// <param name="Members">Block by block, by ascending position.</param>
internal sealed record CorrelationDesign(
    CorrelationIr Ir,
    int[] Responses,
    string[] Labels,
    int[] Starts,
    Member[] Members
)
{
    public int Blocks => Starts.Length - 1;

    public ReadOnlySpan<Member> Block(int block) => Members.AsSpan(Starts[block]..Starts[block + 1]);

    /// <summary>The positions that occur, in ascending order.</summary>
    public double[] Positions() => [.. new SortedSet<double>(Array.ConvertAll(Members, member => member.Position))];

    /// <summary>The median distance between neighbours in a block.</summary>
    public double TypicalGap()
    {
        List<double> gaps = [];
        for (int block = 0; block < Blocks; block++)
        {
            for (int i = Starts[block] + 1; i < Starts[block + 1]; i++)
                gaps.Add(Members[i].Position - Members[i - 1].Position);
        }
        gaps.Sort();
        return gaps[gaps.Count / 2];
    }
}
