using System.Globalization;
using CondInf.Tests;
using static CondInf.Data.Tests.ParquetFiles;
using static CondInf.Data.Tests.Reading;

namespace CondInf.Data.Tests;

/// <summary>One data set in every format. The command's tests fit the same files.</summary>
public class SameDataTests
{
    private const string Names = "animal: diet: day dose weight";

    [Theory]
    [InlineData("diets.xlsx")]
    [InlineData("diets.parquet")]
    [InlineData("diets.sav")]
    [InlineData("diets.dta")]
    [InlineData("diets.rds")]
    public void Each_format_gives_the_values_of_the_CSV(string file)
    {
        Table clean = Read(Fixture("diets.csv"), Names);
        if (file == "diets.parquet" && Environment.GetEnvironmentVariable("CONDINF_UPDATE") == "1")
            File.WriteAllBytes(Repository.PathOf("tests", "Data.Tests", "Files", file), AsParquet(clean));
        Assert.Equal(Values(clean), Values(Read(Fixture(file), Names)));
    }

    private static string[] Values(Table table) =>
        [
            .. Texts(table.Columns["animal"]),
            .. Texts(table.Columns["diet"]),
            .. ((string[])["day", "dose", "weight"]).SelectMany(name =>
                Numbers(table.Columns[name])
                    .Select(value => $"{table.Columns[name].Kind} {value.ToString(CultureInfo.InvariantCulture)}")
            ),
        ];

    private static byte[] AsParquet(Table table) =>
        Write(
            Of("animal", Texts(table.Columns["animal"])),
            Of("diet", Texts(table.Columns["diet"])),
            Of("day", Array.ConvertAll(Numbers(table.Columns["day"]), day => new ParquetSharp.Date((int)day))),
            Of(
                "dose",
                Array.ConvertAll(Numbers(table.Columns["dose"]), dose => double.IsNaN(dose) ? (double?)null : dose)
            ),
            Of("weight", Numbers(table.Columns["weight"]))
        );
}
