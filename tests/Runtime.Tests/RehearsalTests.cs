using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests;

public class RehearsalTests
{
    [Theory]
    [InlineData("auto")]
    [InlineData("pql")]
    [InlineData("quadrature")]
    public void The_toy_table_suits_each_kind_of_response(string method) => Assert.Equal(3, Rehearsal.Run(Expect.Example("pbcseq", $$"""
        response bili ~ 1 { family gamma }
        response platelet ~ 1 { family poisson }
        response hepato ~ 1 { family binomial }
        method {{method}}
        """).Model));
}
