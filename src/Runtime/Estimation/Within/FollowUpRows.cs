using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Rows that exist only until an event. How many a level has follows its component, and so does any mean over them,
/// though the model is right.
/// </summary>
internal static class FollowUpRows
{
    public static bool ArePeriods(ResponseRows rows) => rows.Ir.Outcome is SurvivalOutcome;

    /// <summary>M'M over the first period at risk, in which each subject has one row.</summary>
    public static double[] ProductsAtEntry(ResponseRows rows)
    {
        double[] entries = Entries(rows);
        return rows.Sweep(default, vectors: 0, products: true, tile =>
            tile.AddCrossProducts(tile.Column(entries))
        ).Products;
    }

    /// <summary>The response is measured repeatedly, and shares a cluster with an event that may end that.</summary>
    public static bool MayEndAtEvent(Problem problem, ResponseRows rows) =>
        rows.Ir.Outcome is not (SurvivalOutcome or EventTimeOutcome)
        && problem.Responses.Any(events =>
            events.Ir.Outcome is SurvivalOutcome or EventTimeOutcome
            && rows.Count > Subjects(events)
            && rows.Groupings().Any(group => events.On(group.Cluster) is not null)
        );

    /// <summary>
    /// The bias within levels that the correction does not know of is then above a third of a standard error. It goes
    /// as the root of the levels over a level's subjects.
    /// </summary>
    public static bool HasFewSubjects(ResponseRows rows) =>
        ArePeriods(rows) && rows.Groupings().Any(group => Subjects(rows) < Math.Pow(group.PresentLevels, 2));

    private static double Subjects(ResponseRows rows) => ArePeriods(rows) ? Simd.Sum(Entries(rows)) : rows.Count;

    private static double[] Entries(ResponseRows rows)
    {
        var first = rows.Fixed.Terms[0];
        return Indices(rows.Count).Map(i => first[i]);
    }
}
