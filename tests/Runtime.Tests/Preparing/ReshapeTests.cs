using CondInf.Model.Diagnostics;
using static CondInf.Runtime.Tests.Design.Designing;

namespace CondInf.Runtime.Tests.Preparing;

public class ReshapeTests
{
    private const string Weeks = "reshape y = (w0, w6, w12) by week = (0, 6, 12)";
    private const string Wide = "w0,w6,w12,arm,a,b,c / 1,2,3,u,no,yes,NA / 4,NA,6,v,yes,yes,NA / 7,8,9,u,yes,maybe,NA";

    [Fact]
    public void Each_row_becomes_one_for_each_value()
    {
        var design = Response($"{Weeks} in id; response y ~ week + arm + (1 | id)", Wide);
        Assert.Equal([1, 2, 3, 4, 6, 7, 8, 9], design.Y);
        Assert.Equal([0, 6, 12, 0, 12, 0, 6, 12], design.Fixed[1].Values!);
        Assert.Equal([0, 0, 0, 1, 1, 0, 0, 0], design.Fixed[2].Values!);
        Assert.Equal([0, 0, 0, 1, 1, 2, 2, 2], design.Random[0].Levels);
    }

    [Fact]
    public void Labels_are_merged_and_the_names_of_the_columns_keep_their_order()
    {
        var design = Response("reshape y = (w6, w0, w12), by = (a, b, c) by reshape; response y ~ reshape + by", Wide);
        Assert.Equal(["reshapew0", "byno", "byyes"], design.Fixed.Skip(1).Select(column => column.Name));
        Assert.Equal([0, 1, 1, 1, 0], design.Fixed[3].Values!);
    }

    [Fact]
    public void A_long_table_is_taken_as_it_is() =>
        Assert.Equal([6, 0], Response($"{Weeks}; response y ~ week", "y,week / 1,6 / 2,0").Fixed[1].Values!);

    [Fact]
    public void Errors_name_the_cell_or_the_column_of_the_file()
    {
        Says(
            Errors($"{Weeks}; response y ~ week {{ family poisson }}", "w0,w6,w12 / 1,2,3 / 4,-5,6"),
            DesignProblems.OutsideSupport,
            "row 2 (line 3), column `w6`"
        );
        Says(Errors($"{Weeks}; response y ~ week", "w0,w6,w13 / 1,2,3"), DesignProblems.UnknownColumn, "`w12`");
        Says(
            Errors($"{Weeks} in arm; response y ~ week", Wide),
            PreparationProblems.CannotReshape,
            "already has a column `arm`"
        );
        Says(
            Errors($"{Weeks}; response y ~ week", "w0,w6,w12 / 1,2,2020-01-31"),
            PreparationProblems.CannotReshape,
            "`w0` and `w12`"
        );
        Assert.Contains(
            "2 columns",
            Visits.Refusal("reshape y = (a, b) by t = 1:3; response y ~ t"),
            StringComparison.Ordinal
        );
    }
}
