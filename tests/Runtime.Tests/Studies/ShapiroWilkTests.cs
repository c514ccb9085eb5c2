using System.Globalization;
using CondInf.Runtime.Simulation;
using CondInf.Runtime.Tests.Support;
using CondInf.Tests;
using MathNet.Numerics.Distributions;

namespace CondInf.Runtime.Tests.Studies;

public class ShapiroWilkTests
{
    [Fact]
    public void The_statistic_and_the_p_value_are_those_of_R()
    {
        string[] lines = File.ReadAllLines(Repository.PathOf("tests", "Runtime.Tests", "Studies", "shapiro.csv"))[1..];
        Assert.Equal(27, lines.Length);
        foreach (string line in lines)
        {
            double[] cells = Array.ConvertAll(line.Split(','), cell =>
                double.Parse(cell, CultureInfo.InvariantCulture)
            );
            var test = ShapiroWilk.Of(
                Enumerable
                    .Range(1, (int)cells[0])
                    .Select(i => Math.Exp(cells[1] * Normal.InvCDF(0, 1, (double)i * i * Math.Sqrt(2) % 1)))
            );
            Expect.Near(cells[2], test.Statistic, 1e-10, line);
            Expect.Close(cells[3], test.PValue, 1e-6, line);
        }
    }

    [Fact]
    public void Too_few_or_equal_values_have_no_test() =>
        Assert.All(
            [
                [1, 2],
                [5, 5, 5, 5],
            ],
            (double[] values) => Assert.True(double.IsNaN(ShapiroWilk.Of(values).PValue))
        );
}
