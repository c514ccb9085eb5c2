using System.Text;
using CondInf.Data.Cells;
using CondInf.Data.Files;
using CondInf.Data.Stored;
using CondInf.Model.Diagnostics;

namespace CondInf.Data.Rds;

/// <summary>Reads a data frame that R's <c>saveRDS</c> wrote.</summary>
internal sealed class RdsFile : IStoredFile
{
    private const string SaveAFrame = "in R, save a data frame, as with `saveRDS(as.data.frame(d), \"data.rds\")`";

    private readonly ByteReader reader;
    private readonly RColumns columns;
    private readonly RObject frame;
    private readonly long rows;

    public RdsFile(ByteReader reader, StoredEncoding decoder)
    {
        this.reader = reader;
        var vectors = new RVectors(reader, decoder, ReadHeader(reader));
        columns = new RColumns(reader, vectors);
        reader.Section = "its data";
        frame = new RParser(reader, vectors).Read();
        string?[] classes = columns.Classes(frame);
        if (frame.Type != RType.List || !classes.Contains("data.frame"))
            throw new DiagnosticException(
                DataProblems.NoRows.At(
                    null,
                    $"{reader.File} holds {Describe(frame, classes)}, not a data frame",
                    SaveAFrame
                )
            );
        Names = Array.ConvertAll(vectors.Strings(frame.Attribute("names")), name => name ?? "");
        if (Names.Count != frame.Items.Count)
            throw reader.Damaged("its columns and their names differ in number");

        // R saves the row names 1 to n as NA and -n.
        RObject? rowNames = frame.Attribute("row.names");
        rows =
            rowNames?.Length == 2
            && vectors.Numbers(rowNames) is [double.NaN, > int.MinValue and <= int.MaxValue and double count]
                ? (long)Math.Abs(count)
                : rowNames?.Length ?? 0;
    }

    public IReadOnlyList<string> Names { get; }

    public long? StatedRows => rows;

    public string? Obstacle(int position) => columns.Obstacle(frame.Items[position], rows);

    public StoredRows Read(List<ColumnPlan> plans) => new((int)rows, [.. plans.Select(Read)], []);

    private StoredColumn Read(ColumnPlan plan)
    {
        reader.Section = $"column {Phrases.Quote(plan.Name)}";
        return columns.Read(frame.Items[plan.Position], plan.AsLabels);
    }

    /// <returns>The encoding of the R that wrote the file, which version 2 does not name.</returns>
    private static Encoding? ReadHeader(ByteReader reader)
    {
        reader.IsBigEndian = reader.Bytes(2)[0] == 'X';
        int version = reader.Int32();
        reader.Skip(8);
        return version switch
        {
            2 => null,
            3 => StoredEncoding.Find(Encoding.Latin1.GetString(reader.Bytes(reader.Int32()))),
            _ => throw reader.Unsupported($"of version {version}", "save it with `version = 3` in `saveRDS`"),
        };
    }

    private static string Describe(RObject item, string?[] classes) =>
        item.Type switch
        {
            _ when classes is [{ } name, ..] => $"an object of class {Phrases.Quote(name)}",
            _ when item.Attribute("dim") is not null => "a matrix",
            RType.List => "a list",
            RType.Logical or RType.Integer or RType.Real or RType.Strings => "a vector",
            _ => "an object of R",
        };
}
