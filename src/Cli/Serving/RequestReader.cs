using System.Runtime.InteropServices;
using System.Text.Json;
using CondInf.Data;
using CondInf.Memory;
using CondInf.Model.Diagnostics;

namespace CondInf.Cli.Serving;

/// <summary>
/// Reads a line of JSON, and then the bytes that it announces. All of those are consumed even if the request is wrong,
/// so the next one is found.
/// </summary>
internal sealed class RequestReader(Stream stream)
{
    private const int LongestLine = 1 << 28;

    /// <summary>In days since 1970: the years 1 to 9999.</summary>
    private const double FirstDay = -719_162,
        EndOfDays = 2_932_897;

    private readonly byte[] buffer = new byte[1 << 16];
    private int start,
        end;
    private long unread;

    /// <summary>Null at the end of the input.</summary>
    public Request? Next()
    {
        try
        {
            var request = Read();
            for (var scrap = new byte[(int)Math.Min(unread, buffer.Length)]; unread > 0; )
                Fill(scrap.AsSpan(0, (int)Math.Min(unread, scrap.Length)));
            return request;
        }
        catch (IOException)
        {
            return null;
        }
    }

    private Request Read()
    {
        var fields = new RequestFields(default);
        try
        {
            fields = new RequestFields(JsonElement.Parse(Line()));
            unread = fields.Long("bytes", 0, long.MaxValue) ?? 0;
            int protocol = fields.Whole("protocol", 1) ?? throw RequestFields.Wrong("the field `protocol` is missing");
            if (protocol > Request.Protocol)
                throw new DiagnosticException(ClientProblems.OtherProtocol(protocol, Request.Protocol));

            byte[] document = Values<byte>(fields.Whole("document", 0) ?? 0);
            Dictionary<string, SentTable> tables = [];
            foreach (var table in fields.Objects("tables"))
                tables[table.Required("name")] = ReadFrame(table);
            return unread == 0
                ? new Request(fields) { Tables = tables, Document = document }
                : throw RequestFields.Wrong("`bytes` is more than the columns hold");
        }
        catch (JsonException)
        {
            return new Request(fields) { Fault = ClientProblems.BadRequest("a request must be one line of JSON") };
        }
        catch (Exception failure) when (failure is not IOException)
        {
            return new Request(fields) { Fault = Failures.Explain(failure, TextWriter.Null)[0] };
        }
    }

    private SentTable ReadFrame(RequestFields table)
    {
        int rows = table.Whole("rows", 0) ?? throw RequestFields.Wrong("a table lacks its `rows`");
        Dictionary<string, Column> columns = [];
        List<double[]> numbers = [];
        foreach (var column in table.Objects("columns"))
        {
            string name = column.Required("name");
            var source = ReadColumn(name, column, rows);
            if (!columns.TryAdd(name, new Column(source)))
                throw RequestFields.Wrong($"two columns are named {Phrases.Quote(name)}");
            if (source is TypedNumbers typed)
                numbers.Add(typed.Values);
        }

        // By their names alone, so that a message can suggest one.
        foreach (string name in table.Texts("unused"))
            columns.TryAdd(
                name,
                new Column(new Cells(rows, null, _ => throw RequestFields.Wrong($"`{name}` was not sent")))
            );
        return new SentTable(DataRows.FromFrame(columns, rows, "`data`"), rows, numbers);
    }

    private ColumnSource ReadColumn(string name, RequestFields column, int rows) =>
        column.Required("type") switch
        {
            "number" => new TypedNumbers(Values<double>(rows), ColumnKind.Number),
            "date" => new TypedNumbers(Days(name, Values<double>(rows)), ColumnKind.Date),
            "integer" => new TypedNumbers(Widened(Values<int>(rows), isLogical: false), ColumnKind.Number),
            "logical" => new TypedNumbers(Widened(Values<int>(rows), isLogical: true), ColumnKind.Logical),
            "factor" => Factor(name, Values<int>(rows), column.Texts("levels")),
            var type => throw RequestFields.Wrong(
                $"column {Phrases.Quote(name)} has the unknown type {Phrases.Quote(type)}"
            ),
        };

    private static double[] Days(string name, double[] days) =>
        Array.Exists(days, day => day is < FirstDay or >= EndOfDays)
            ? throw RequestFields.Wrong($"column {Phrases.Quote(name)} has a date outside the years 1 to 9999")
            : days;

    private static double[] Widened(int[] values, bool isLogical)
    {
        double[] numbers = GC.AllocateUninitializedArray<double>(values.Length);
        for (int row = 0; row < values.Length; row++)
            numbers[row] =
                values[row] == int.MinValue ? double.NaN
                : isLogical && values[row] != 0 ? 1
                : values[row];
        return numbers;
    }

    private static OrderedLabels Factor(string name, int[] codes, string[] levels)
    {
        if (new HashSet<string>(levels).Count < levels.Length)
            throw RequestFields.Wrong($"column {Phrases.Quote(name)} has a level twice");
        for (int row = 0; row < codes.Length; row++)
        {
            if (codes[row] > levels.Length)
                throw RequestFields.Wrong($"column {Phrases.Quote(name)} has a code beyond its levels");
            codes[row] = codes[row] < 1 ? Labels.Missing : codes[row] - 1;
        }
        return OrderedLabels.Exact(codes, levels);
    }

    private T[] Values<T>(int count)
        where T : struct
    {
        const int Piece = 1 << 24;
        if ((long)count * System.Runtime.CompilerServices.Unsafe.SizeOf<T>() > unread)
            throw RequestFields.Wrong("`bytes` is less than the columns hold");
        T[] values = GC.AllocateUninitializedArray<T>(count);
        for (long first = 0; first < count; first += Piece)
            Fill(MemoryMarshal.AsBytes(values.AsSpan((int)first, (int)Math.Min(Piece, count - first))));
        return values;
    }

    private void Fill(Span<byte> target)
    {
        int buffered = Math.Min(end - start, target.Length);
        buffer.AsSpan(start, buffered).CopyTo(target);
        start += buffered;
        stream.ReadExactly(target[buffered..]);
        unread -= target.Length;
    }

    /// <summary>A line that is too long is cut, and so is no JSON.</summary>
    private byte[] Line()
    {
        using var line = new MemoryStream();
        while (true)
        {
            if (start == end)
                (start, end) = (0, stream.ReadAtLeast(buffer, 1));
            int length = buffer.AsSpan(start, end - start).IndexOf((byte)'\n');
            if (line.Length < LongestLine)
                line.Write(buffer, start, length < 0 ? end - start : length);
            start = length < 0 ? end : start + length + 1;
            if (length >= 0)
                return line.ToArray();
        }
    }
}
