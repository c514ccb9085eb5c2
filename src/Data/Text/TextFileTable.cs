using System.Text;
using System.Text.Unicode;
using CondInf.Data.Cells;
using CondInf.Data.Files;
using CondInf.Data.Values;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Data.Text;

/// <summary>Reads delimited or aligned text.</summary>
internal static class TextFileTable
{
    private const int MinBytesForAThread = 1 << 20;

    public static Table Read(ByteSource source, DataSettings settings, ColumnRequest request, int threads)
    {
        Encoding? encoding = TextEncodings.ShownBy(source.Head(1024))
            ?? (settings.Encoding is { } name ? TextEncodings.Named(name) : null);
        ByteSource utf8 = encoding is null or UTF8Encoding ? source : source.AsUtf8(encoding);
        Table? table = ReadUtf8(utf8, settings, request, threads);
        if (table is not null)
            return table;
        if (encoding is not null)
        {
            throw new DiagnosticException(
                DataProblems.BadEncoding.At(
                    null,
                    $"{source.Name} is marked or declared as UTF-8, but holds bytes that are not",
                    "save it again as UTF-8, or give its real encoding in the `data` statement, as in `encoding = \"windows-1252\"`"
                )
            );
        }
        return WithEncodingWarning(ReadUtf8(source.AsUtf8(TextEncodings.Western), settings, request, threads)!);
    }

    /// <summary>Null if the bytes are not UTF-8.</summary>
    private static Table? ReadUtf8(ByteSource source, DataSettings settings, ColumnRequest request, int threads)
    {
        byte[] head = WholeLines(source, settings.Skip ?? 0);
        if (!Utf8.IsValid(head))
            return null;
        int firstLine = 1 + (settings.Skip ?? 0);
        Dialect dialect = Dialect.Find(
            Encoding.UTF8.GetString(head.AsSpan(LineStart(head, firstLine))),
            firstLine,
            settings,
            request
        )
            ?? throw new DiagnosticException(
                DataProblems.NoRows.At(
                    null,
                    $"{source.Name} is empty{(firstLine > 1 ? " below the skipped lines" : "")}",
                    "give a table with a row of column names and rows of values"
                )
            );
        if (dialect.Layout.Header.HasStrayQuote)
            throw new DiagnosticException(
                PartScan.StrayQuote($"{source.Name}, line {Phrases.Number(dialect.Layout.Header.Line)}")
            );

        int start = LineStart(head, dialect.Layout.Header.NextLine);
        if (Survey.Run(source, start, dialect.Quotes && dialect.Separator != ' ') is not { } boundaries)
            return null;
        DataLimits.CheckColumns(source.Name, boundaries[^1].Lines, 0);
        var conventions = new Conventions(settings, dialect.Trust, dialect.Layout.Body) { HasTextMarks = true };
        List<Part> parts = Split(source, start, boundaries, dialect, source.CanSeek ? threads : 1);
        return new TableScan(parts, dialect.Layout, conventions, new RowPlaces(source.Name, "line")).Read(request);
    }

    /// <summary>Enough of the start of the file to find its layout.</summary>
    private static byte[] WholeLines(ByteSource source, int skip)
    {
        for (int size = 1 << 15; ; size *= 2)
        {
            byte[] head = source.Head(size);
            if (head.Length < size)
                return head;
            int end = head.AsSpan(..^1).LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
            if (end == 0 && size >= DataLimits.MaxRowBytes)
                throw Survey.LongRow(source);
            if (LineStart(head, skip + 50L) < end || size >= 2 * DataLimits.MaxRowBytes)
                return head[..(end > 0 && head[end - 1] == '\r' && head[end] == '\n' ? end + 1 : end)];
        }
    }

    private static int LineStart(ReadOnlySpan<byte> head, long line)
    {
        int at = head.StartsWith("\uFEFF"u8) ? 3 : 0;
        for (; line > 1; line--)
        {
            int end = head[at..].IndexOfAny((byte)'\n', (byte)'\r');
            if (end < 0)
                return head.Length;
            at += end + (head[(at + end)..].StartsWith("\r\n"u8) ? 2 : 1);
        }
        return at;
    }

    private static List<Part> Split(
        ByteSource source,
        long start,
        List<Boundary> boundaries,
        Dialect dialect,
        int threads
    )
    {
        long share = Math.Max(MinBytesForAThread, boundaries[^1].Offset / Math.Clamp(threads, 1, 64));
        List<Part> parts = [];
        var previous = new Boundary(0, 0);
        foreach (Boundary to in boundaries)
        {
            Boundary from = previous;
            if (!ReferenceEquals(to, boundaries[^1]) && (to.Offset - from.Offset < share || parts.Count + 1 >= threads))
                continue;
            parts.Add(
                new Part((int)(to.Lines - from.Lines), () =>
                    dialect.Open(
                        source.TextAt(start + from.Offset, to.Offset - from.Offset),
                        dialect.Layout.Header.NextLine + (int)from.Lines
                    )
                )
            );
            previous = to;
        }
        return parts;
    }

    private static Table WithEncodingWarning(Table table)
    {
        string[] labels =
        [
            .. table
                .Columns.Values.SelectMany(column => column.Labels?.Levels ?? [])
                .Where(label => !Ascii.IsValid(label)),
        ];
        byte[]? unicode = labels
            .Select(TextEncodings.Western.GetBytes)
            .FirstOrDefault(bytes => Utf8.IsValid(bytes) && !Ascii.IsValid(bytes));
        if (unicode is not null)
        {
            throw new DiagnosticException(
                DataProblems.BadEncoding.At(
                    null,
                    $"{table.Places.File} mixes encodings: the label {Phrases.Quote(Encoding.UTF8.GetString(unicode))} is in UTF-8, but other text is not",
                    "save all of it as UTF-8; if it is all in one code page, name that in the `data` statement, as in `encoding = \"windows-1252\"`"
                )
            );
        }
        return labels is not [string guessed, ..]
            ? table
            : table with
            {
                Warnings = table.Warnings.Add(TextEncodings.Guessed(table.Places.File, guessed)),
            };
    }
}
