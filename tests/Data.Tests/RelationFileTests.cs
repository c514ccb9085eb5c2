using CondInf.Data.Related;
using CondInf.Model.Diagnostics;

namespace CondInf.Data.Tests;

public sealed class RelationFileTests : IDisposable
{
    private readonly string path = Path.GetTempFileName();

    public void Dispose() => File.Delete(path);

    [Theory]
    [InlineData("id,sire,dam\n1,0,0\n2,NA,\n3,1,2\n4,3,0\n")]
    [InlineData("id,sire,dam,sex,born\n4,3,0,f,9\n3,1,2,m,8\n")]
    [InlineData("\uFEFFFlock book\r\n\r\nid;sire;dam\r\n1;*;*\r\n2;-9;unknown\r\n3;1.0;2.0\r\n;;\r\n4;3.0;\r\n")]
    [InlineData("\"\",\"id\",\"sire\",\"dam\"\n\"1\",4,3,NA\n\"2\",3,1,2\n")]
    [InlineData("\"\",\"sire\",\"dam\"\n\"4\",3,NA\n\"3\",1,2\n")]
    [InlineData("4 3 0\n3 1 2\n1 0 0\n2 0 0\n")]
    [InlineData("3\t1\t2\n4\t3\t0\n")]
    [InlineData("1,,\n2,,\n3,1,2\n4,3,\n")]
    public void Every_form_of_a_pedigree_gives_the_same_one(string text)
    {
        var pedigree = PedigreeFile.Read(Saved(text));
        Assert.Equal(["1", "2", "3", "4"], pedigree.Labels);
        Assert.Equal([(-1, -1), (-1, -1), (0, 1), (2, -1)], pedigree.Parents);
        Assert.Empty(pedigree.Warnings);
    }

    [Theory]
    [InlineData("id,s,d\na,0,0\nb,a,0\na,0,0\n", "row 3 (line 4): the animal `a` is also in row 1 (line 2)")]
    [InlineData("id,s,d\na,0,0\nb,a,b\n", "row 2 (line 3): the animal `b` is its own parent")]
    [InlineData(
        "id,s,d\nz,a,0\na,0,c\nb,a,0\nc,b,0\n",
        "row 2 (line 3): the animal `a` is its own ancestor, through `c` in row 4 (line 5) and `b`"
    )]
    [InlineData("1 0 0\n2 1 0\n2 1 0\n", "row 3 (line 3): the animal `2` is also in row 2 (line 2)")]
    [InlineData("id,s,d\na,0,0\n,a,0\n", "row 2 (line 3): the animal has no label")]
    [InlineData("id,s\na,0\nb,a\n", "has only 2 columns")]
    [InlineData("id,s,d\na,0,0\nb,#REF!,a\n", "`#REF!` is a spreadsheet's error")]
    public void A_fault_of_a_pedigree_has_its_label_and_row(string text, string expected) =>
        AssertFault(expected, () => PedigreeFile.Read(Saved(text)));

    [Fact]
    public void A_parent_without_a_row_is_doubted_where_founders_have_rows() =>
        Assert.Contains(
            "row 3 (line 4): the parent `Bel` has no row",
            PedigreeFile.Read(Saved("id,s,d\nAl,0,0\nBell,0,0\nCy,Al,Bel\n")).Warnings.Single().Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Parents_that_differ_only_in_case_are_doubted() =>
        Assert.Contains(
            "`bo`",
            PedigreeFile.Read(Saved("id,s,d\nCy,Bo,Al\nDi,bo,Al\n")).Warnings.Single().Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData(",a,b,c\na,1,0.5,0\nb,0.5,2,-0.25\nc,0,-0.25,3\n")]
    [InlineData("line;c;a;b\na;0;1;0,5\nb;-0,25;0,5;2\nc;3;0;-0,25\n")]
    [InlineData("\"a\" \"b\" \"c\"\n\"a\" 1 0.5 0\n\"b\" 0.5 2 -0.25\n\"c\" 0 -0.25 3\n")]
    [InlineData("a,b,c\n1,0.5,0\n0.5,2,-0.25\n0,-0.25,3\n")]
    [InlineData(",a,b,c\n0,1,0.5,0\n1,0.5,2,-0.25\n2,0,-0.25,3\n")]
    [InlineData(",V1,V2,V3\na,1,0.5,0\nb,0.5,2,-0.25\nc,0,-0.25,3\n")]
    [InlineData(",a,b,c\na,1,,\nb,0.5,2,\nc,0,-0.25,3\n")]
    public void Every_form_of_a_matrix_gives_the_same_one(string text)
    {
        var kinship = KinshipFile.Read(Saved(text));
        Assert.Equal(["a", "b", "c"], kinship.Labels);
        Assert.Equal([1, 0.5, 0, 0.5, 2, -0.25, 0, -0.25, 3], kinship.Values);
    }

    [Theory]
    [InlineData(
        ",a,b\na,1,0.5\nb,0.4,1\n",
        "row 2 (line 3): the matrix is not symmetric, as `b` has 0.4 with `a`, which has 0.5"
    )]
    [InlineData(",a,b\na,0,2\nb,2,0\n", "row 1 (line 2): the diagonal entry of `a` is 0")]
    [InlineData(",a,b\na,1,NA\nb,NA,1\n", "the entry of `b` with `a` is missing")]
    [InlineData(",a,b\na,1,0\na,0,1\n", "rows 1 and 2 are both labelled `a`")]
    [InlineData(",a,b\na,1,0\nc,0,1\n", "the column `b` has no row of its own")]
    [InlineData(",a,b\na,1,0\nb,x,1\n", "row 2 (line 3), column `a`: `x`")]
    [InlineData(",a,b\na,1,0\nb,0,1\nc,0,0\n", "has 3 rows and 3 columns")]
    public void A_fault_of_a_matrix_has_its_label_and_row(string text, string expected) =>
        AssertFault(expected, () => KinshipFile.Read(Saved(text)));

    [Fact]
    public void Labels_match_loosely_only_where_that_is_unambiguous()
    {
        var index = LabelIndex.Of(["Parus_major", "007", "7.0", "100000", "12345678901234567"]);
        string[] asked = ["Parus major", "007", "7", "1e+05", "12345678901234568"];
        Assert.Equal([0, 1, LabelIndex.Absent, 3, LabelIndex.Absent], asked.Select(index.Find));
    }

    private static void AssertFault(string expected, Func<object> read) =>
        Assert.Contains(
            expected,
            Assert.Throws<DiagnosticException>(read).Diagnostics[0].Message,
            StringComparison.Ordinal
        );

    private string Saved(string text)
    {
        File.WriteAllText(path, text);
        return path;
    }
}
