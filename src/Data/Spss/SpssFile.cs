using CondInf.Data.Cells;
using CondInf.Data.Files;
using CondInf.Data.Stored;
using CondInf.Model.Diagnostics;

namespace CondInf.Data.Spss;

/// <summary>Reads an SPSS system file, .sav or .zsav.</summary>
internal sealed class SpssFile : IStoredFile
{
    private readonly ByteReader reader;
    private readonly StoredEncoding decoder;
    private readonly SpssDictionary dictionary;

    public SpssFile(ByteReader reader, StoredEncoding decoder)
    {
        this.reader = reader;
        this.decoder = decoder;
        dictionary = new SpssDictionary(reader);
        Names = dictionary.Variables.ConvertAll(NameOf);
        reader.Section = "its cases";
        reader.Seek(dictionary.DataStart);

        // A value takes at least a byte, which zlib shrinks at most 1,032 times.
        long leastBytes = (long)(dictionary.Cases ?? 0) * (dictionary.CaseBytes / 8);
        reader.Fitting(dictionary.Compression == SpssCompression.Zlib ? leastBytes / 1032 : leastBytes, 1);
    }

    public IReadOnlyList<string> Names { get; }

    public long? StatedRows => dictionary.Cases;

    public string? Obstacle(int position) => null;

    public StoredRows Read(List<ColumnPlan> plans)
    {
        List<SpssColumn> columns = plans.ConvertAll(plan => new SpssColumn(
            dictionary.Variables[plan.Position],
            dictionary,
            reader,
            decoder
        ));
        var cases = new SpssCases(reader, dictionary);
        var values = new byte[dictionary.CaseBytes];
        int rows = 0;

        // Some writers put zero for a count that they do not know.
        int limit = dictionary.Cases is > 0 and int stated ? stated : DataLimits.MaxRows;
        while (rows < limit && cases.TryRead(values))
        {
            foreach (SpssColumn column in columns)
                column.Add(values);
            rows++;
        }
        if (rows < dictionary.Cases)
            throw reader.CutShort();
        return new StoredRows(rows, [.. columns.Select(column => column.ToColumn())], WeightWarning(plans));
    }

    private string NameOf(SpssVariable variable) =>
        decoder.Decode(variable.LongName ?? variable.ShortName, dictionary.Encoding);

    /// <summary>A model that reads the weights is taken to know of them.</summary>
    private ImmutableArray<Diagnostic> WeightWarning(List<ColumnPlan> plans)
    {
        if (
            dictionary.Weight is not { } weight
            || plans.Exists(plan => ReferenceEquals(dictionary.Variables[plan.Position], weight))
        )
            return [];
        return
        [
            DataProblems.IgnoredWeights.At(
                null,
                $"{reader.File} weights its cases by {Phrases.Quote(NameOf(weight))}, but the model counts each once",
                "if they are counts of like cases, repeat the rows; else name them in the response's `weights`, or save the file after WEIGHT OFF"
            ),
        ];
    }
}
