using System.Globalization;
using CondInf.Tests;

namespace CondInf.Cli.Tests;

/// <summary>One of the examples' data files, as arrays.</summary>
internal sealed class ExampleData(string name)
{
    private readonly string[][] rows =
    [
        .. File.ReadLines(PathOf(name)).Select(line => line.Replace("\"", "").Split(',')),
    ];

    public string Path => PathOf(name);

    public string?[] Text(string column) =>
        [
            .. rows.Skip(1)
                .Select(row => row[Array.IndexOf(rows[0], column)] is not ("NA" or "") and var cell ? cell : null),
        ];

    public double?[] Numbers(string column) =>
        Array.ConvertAll(Text(column), cell =>
            cell is null ? (double?)null : double.Parse(cell, CultureInfo.InvariantCulture)
        );

    public int[] Integers(string column) => Array.ConvertAll(Numbers(column), value => (int)value!);

    private static string PathOf(string name) => Repository.PathOf("examples", "data", name + ".csv");
}
