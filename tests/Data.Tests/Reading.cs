using System.Globalization;
using System.IO.Compression;
using System.Text;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Tests;

namespace CondInf.Data.Tests;

/// <summary>Reads content through a real file, as a user would.</summary>
internal static class Reading
{
    /// <summary>Names apart by spaces. A name that ends in a colon is wanted as labels.</summary>
    public static ColumnRequest Request(string names) =>
        names == "*"
            ? ColumnRequest.All
            : new([.. names.Split(' ').Select(name => new WantedColumn(name.TrimEnd(':'), name.EndsWith(':')))]);

    public static Table Read(string text, string names = "*", DataSettings? settings = null) =>
        Read(Encoding.UTF8.GetBytes(text), names, settings);

    public static Table Read(byte[] content, string names = "*", DataSettings? settings = null, int threads = 1)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllBytes(path, content);
            return TableReader.Read(path, settings ?? new(), Request(names), threads);
        }
        finally
        {
            File.Delete(path);
        }
    }

    public static byte[] Fixture(string name) =>
        File.ReadAllBytes(Repository.PathOf("tests", "Data.Tests", "Files", name));

    public static byte[] Gzipped(byte[] content)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(content);
        return packed.ToArray();
    }

    /// <summary>A column of one cell in each row, beside a row number.</summary>
    public static TableColumn ColumnOf(string cells, DataSettings? settings = null, char separator = ',') =>
        Read(
            $"n{separator}x\n" + string.Concat(cells.Split('|').Select((cell, i) => $"{i}{separator}\"{cell}\"\n")),
            "n x",
            settings
        ).Columns["x"];

    public static double[] Numbers(TableColumn column) =>
        column.Numbers ?? [.. column.Labels!.Codes.Select(code => code < 0 ? double.NaN : column.Labels.Values[code])];

    public static string[] Texts(TableColumn column) =>
        [.. column.Labels!.Codes.Select(code => code < 0 ? "NA" : column.Labels.Levels[code])];

    /// <summary>All that a fit could depend on.</summary>
    public static string Describe(Table table, string names) =>
        string.Join(
            '\n',
            Request(names)
                .Columns.Select(wanted =>
                {
                    TableColumn column = table.Columns[wanted.Name];
                    IEnumerable<string> values =
                        wanted.AsLabels || column.Kind == ColumnKind.Text
                            ? [.. Texts(column), "of", .. column.Labels!.Levels]
                            : Numbers(column).Select(value => value.ToString(CultureInfo.InvariantCulture));
                    return $"{wanted.Name} {column.Kind} {column.HasMissing} {column.Doubt?.Code} {column.LabelWarning?.Code}: {string.Join('|', values)}";
                })
        );

    public static Diagnostic Refusal(Func<Table> read) =>
        Assert.Single(Assert.Throws<DiagnosticException>(read).Diagnostics);

    public static void Says(Diagnostic? diagnostic, DiagnosticKind kind, params string[] parts)
    {
        Assert.Equal(kind.Code, diagnostic?.Code);
        Assert.All(parts, part =>
            Assert.Contains(part, $"{diagnostic!.Message} / {diagnostic.Cure}", StringComparison.Ordinal)
        );
    }
}
