using System.Globalization;
using CondInf.Data.Cells;
using CondInf.Data.Files;
using CondInf.Data.Values;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace CondInf.Data.Binary;

/// <summary>
/// Reads the requested columns of a Parquet file. Whatever is not a plain number is spelt out, and typed as text is.
/// </summary>
internal sealed class ParquetTable(ParquetReader reader, Conventions conventions, RowPlaces places)
{
    public static Table Read(ByteSource source, DataSettings settings, ColumnRequest request) =>
        FormatLibrary.Guard(source, "a Parquet file", () =>
        {
            using Stream stream = source.Open();
            ParquetReader reader = ParquetReader.CreateAsync(stream).GetAwaiter().GetResult();
            return new ParquetTable(
                reader,
                new Conventions(settings, PointTrust.Certain, []),
                new RowPlaces(source.Name, "")
            ).Read(request);
        });

    private Table Read(ColumnRequest request)
    {
        ImmutableArray<string> header = [.. reader.Schema.Fields.Select(field => Spellings.Tidy(field.Name))];
        List<ColumnPlan> plans = ColumnPlan.For(request, header, places.File);
        if (request.Everything)
            plans.RemoveAll(plan => UsableField(plan) is null);
        long rows = reader.RowGroups.Sum(group => group.RowCount);
        if (rows <= 0)
            throw new DiagnosticException(
                DataProblems.NoRows.At(null, $"{places.File} has no rows", "export the data again, with its values")
            );
        DataLimits.CheckColumns(places.File, rows, plans.Count);
        TableColumn[] columns =
        [
            .. plans.Select(plan => Read(plan, (int)rows) ?? Read(plan with { AsLabels = true }, (int)rows)!),
        ];
        return ColumnPlan.Assemble(plans, columns, places, (int)rows, header, []);
    }

    private DataField? UsableField(ColumnPlan plan) =>
        reader.Schema.Fields[plan.Position] is DataField { MaxRepetitionLevel: 0 } field
        && field.ClrType != typeof(ReadOnlyMemory<byte>)
        && field.ClrType != typeof(byte[])
            ? field
            : null;

    private TableColumn? Read(ColumnPlan plan, int rows)
    {
        DataField field = UsableField(plan) ?? throw Unusable(plan.Name);
        bool text = field.ClrType == typeof(ReadOnlyMemory<char>) || field.ClrType == typeof(string);
        var buffer = new ColumnBuffer(text ? plan with { AsLabels = true } : plan, rows, conventions);
        ColumnBuffer.Writer writer = buffer.StartPart(0);
        int first = 0;
        foreach (ParquetRowGroupReader group in reader.RowGroups.Where(group => group.RowCount > 0))
        {
            using RawColumnData data = group.ReadRawColumnDataBaseAsync(field).AsTask().GetAwaiter().GetResult();
            Copy(data, new Destination(writer, field, first, (int)group.RowCount));
            first += (int)group.RowCount;
        }
        return buffer.Finish([rows], places);
    }

    private void Copy(RawColumnData data, Destination to)
    {
        char mark = conventions.Mark ?? '.';
        bool Numbers<T>(Func<T, double> value)
            where T : struct, IFormattable =>
            to.Take(data, value, number =>
                number.ToString(null, CultureInfo.InvariantCulture).Replace('.', mark).AsMemory()
            );
        bool Others<T>(Func<T, string> spell)
            where T : struct => to.Take<T>(data, null, value => spell(value).AsMemory());

        bool known =
            Numbers<double>(x => x)
            || Numbers<long>(x => x)
            || Numbers<int>(x => x)
            || to.Take<ReadOnlyMemory<char>>(data, null, text => text)
            || Numbers<float>(x => x)
            || Numbers<short>(x => x)
            || Numbers<sbyte>(x => x)
            || Numbers<byte>(x => x)
            || Numbers<ushort>(x => x)
            || Numbers<uint>(x => x)
            || Numbers<ulong>(x => x)
            || Numbers<decimal>(x => (double)x)
            || Others<bool>(x => x ? "TRUE" : "FALSE")
            || Others<DateTime>(DateText.Format)
            || Others<DateOnly>(x => DateText.Format(x.ToDateTime(default)))
            || Others<Guid>(x => x.ToString());
        if (!known)
            throw Unusable(to.Field.Name);
    }

    private DiagnosticException Unusable(string column) =>
        new(
            DataProblems.UnusableColumn.At(
                null,
                $"{places.File}: column {Phrases.Quote(column)} holds neither numbers, text, logicals nor dates",
                "convert it to one of those before saving"
            )
        );

    /// <summary>The rows of one row group.</summary>
    private sealed record Destination(ColumnBuffer.Writer Writer, DataField Field, int First, int Count)
    {
        /// <summary>
        /// False if the data is of another type. Nulls have no place among the values: the definition levels mark them.
        /// </summary>
        public bool Take<T>(RawColumnData data, Func<T, double>? number, Func<T, ReadOnlyMemory<char>> spell)
            where T : struct
        {
            if (data is not RawColumnData<T> typed)
                return false;
            ReadOnlySpan<T> values = typed.Values;
            ReadOnlySpan<int> levels = Field.MaxDefinitionLevel > 0 ? data.DefinitionLevels : [];
            for (int i = 0, next = 0; i < Count; i++)
            {
                if (Field.MaxDefinitionLevel > 0 && levels[i] < Field.MaxDefinitionLevel)
                    Writer.Write(First + i, "");
                else if (
                    values[next++] is var value
                    && !(number is not null && Writer.TryWrite(First + i, number(value)))
                )
                    Writer.Write(First + i, spell(value).Span);
            }
            return true;
        }
    }
}
