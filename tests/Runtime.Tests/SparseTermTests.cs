using CondInf.Runtime.Design;
using CondInf.Runtime.Structure;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests;

/// <summary>A wide term of factors is stored sparsely, and fits as its dense columns do.</summary>
public class SparseTermTests
{
    private static readonly Sample Data = Simulate();

    [Theory]
    [InlineData("count ~ x + factor(f) + z + (1 | g) { family poisson }", "conditional", true)]
    [InlineData("count ~ factor(f) + factor(h) + (x | g) { family poisson }", "laplace", true)]
    [InlineData("count ~ 0 + factor(f) + x + (1 | g) { family poisson }", "quadrature(nodes = 3)", true)]
    [InlineData("count ~ factor(f) + x + (1 | g) + (1 | rater) { family poisson }", "pql", true)]
    [InlineData("y ~ x * factor(f) + (1 | g) { family gaussian }", "conditional", true)]
    [InlineData("y ~ year + factor(f) + I(year^2) + (1 | g) { family gaussian }", "conditional", true)]
    [InlineData("y ~ factor(f) + ofFactor + x + (1 | g) { family gaussian }", "conditional", true)]
    [InlineData("y ~ factor(region) * factor(f) + (1 | g) { family gaussian }", "conditional", true)]
    [InlineData("y ~ stamp * factor(f) + (1 | g) { family gaussian }", "conditional", false)]
    [InlineData("y ~ 0 + factor(f) + stamp + (1 | g) { family gaussian }", "laplace", false)]
    [InlineData("y ~ 0 + stamp + factor(f) + (1 | g) { family gaussian }", "laplace", false)]
    [InlineData("y ~ factor(f) + I(stamp + 1e9 * f) + (1 | g) { family gaussian }", "laplace", false)]
    [InlineData(
        "y ~ factor(f) + factor(f):I(x * (f > 2) + (f <= 2)) + (1 | g) { family gaussian }",
        "conditional",
        true
    )]
    public void Sparse_and_dense_columns_give_the_same_fit(string response, string method, bool staysSparse)
    {
        var sparse = Data.Under($"response {response}\nmethod {method}");
        var own = sparse.Design.Responses[0];
        var dense = sparse with
        {
            Design = sparse.Design with
            {
                Responses =
                [
                    own with
                    {
                        Fixed =
                        [
                            .. own.Fixed.Select(column => new DesignColumn(column.Name, column.Term, column.Values)),
                        ],
                    },
                ],
            },
        };
        Assert.Equal(staysSparse, sparse.Problem().Responses[0].Fixed.Basis.SparseTerms.OfType<SparseTerm>().Any());

        var (expected, actual) = (dense.Fit(), sparse.Fit());
        Assert.Equal<string>(expected.Responses[0].Aliased, actual.Responses[0].Aliased);
        Assert.Equal(
            expected.Warnings.Select(warning => warning.Message),
            actual.Warnings.Select(warning => warning.Message)
        );
        Expect.Close(expected.Figures(), actual.Figures(), 1e-5);
    }

    [Theory]
    [InlineData("factor(f)")]
    [InlineData("0 + factor(f):x")]
    [InlineData("x:factor(region):factor(h)")]
    [InlineData("factor(f) * factor(region)")]
    public void Each_sparse_column_holds_what_its_name_says(string terms)
    {
        var columns = Data.Under($"response y ~ {terms} + (1 | g) {{ family gaussian }}")
            .Design.Responses[0]
            .Fixed.Where(column => column.Sparse is not null)
            .ToList();
        Assert.NotEmpty(columns);
        static double Part(string name, int row) =>
            name.Split('(', ')') is [_, var factor, var level]
                ? ($"{Data[factor][row]}" == level ? 1 : 0)
                : Data[name][row];
        foreach (var column in columns)
            Assert.Equal(
                Enumerable
                    .Range(0, Data.Rows)
                    .Select(row => column.Name.Split(':').Aggregate(1.0, (product, name) => product * Part(name, row))),
                column.Values!
            );
    }

    [Fact]
    public void Five_hundred_levels_take_no_more_memory_than_a_few_columns()
    {
        var sample = Sample.Balanced(10, 2000, seed: 2);
        var (model, design) = sample
            .With("f", row => row * 7 % 500)
            .With("y", _ => sample.Random.NextNormal())
            .Under("response y ~ factor(f) + (1 | g) { family gaussian }");
        Assert.Single(design.Responses[0].Fixed.Skip(1).Select(column => column.Sparse).Distinct());
        long before = GC.GetAllocatedBytesForCurrentThread();
        new Case(model, design).Problem();
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20_000 * 500 * sizeof(double) / 3);
    }

    private static Sample Simulate()
    {
        var sample = new Sample(1200, seed: 41);
        double Level(int count) => Math.Floor(count * sample.Random.NextDouble());
        sample
            .With("g", _ => Level(25))
            .With("f", _ => Level(20))
            .With("h", _ => Level(18))
            .With("rater", _ => Level(6))
            .With("x", _ => sample.Random.NextNormal())
            .With("z", _ => sample.Random.NextNormal())
            .With("year", _ => 2000 + Level(20))
            .With("stamp", _ => 1.7e9 + Level(1000))
            .With("region", row => sample["f"][row] < 4 ? 0 : Level(2))
            .With("ofFactor", row => Math.Sqrt(sample["f"][row]));
        double[] level = sample.Effects("g", 0.5),
            slope = sample.Effects("g", 0.3),
            rater = sample.Effects("rater", 0.3),
            factor = sample.Effects("f", 0.3);
        double Eta(int row) => 1.5 + level[row] + rater[row] + factor[row] + ((0.3 + slope[row]) * sample["x"][row]);
        return sample
            .With("y", row => Eta(row) + sample.Random.NextNormal())
            .With("count", row => sample.Random.Count(Math.Exp(Eta(row))));
    }
}
