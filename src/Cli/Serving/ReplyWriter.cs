using System.Buffers;
using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Text.Json;
using CondInf.Model.Diagnostics;
using CondInf.Reports.Json;

namespace CondInf.Cli.Serving;

/// <summary>Writes a reply in the form of a request: a line of JSON, and then its columns.</summary>
/// <param name="asBase64">Writes those as lines of text.</param>
internal sealed class ReplyWriter(Stream stream, bool asBase64)
{
    /// <summary>A multiple of three, so that only the last line of Base64 is padded.</summary>
    private const int Piece = 3 << 14;

    private readonly ArrayBufferWriter<byte> pending = new();
    private readonly byte[] piece = new byte[Piece];
    private readonly byte[] encoded = new byte[Base64.GetMaxEncodedToUtf8Length(Piece)];
    private int filled;

    public void Write(Request request, Reply reply)
    {
        using (var json = new Utf8JsonWriter(pending))
            Header(json, request, reply);
        pending.Write("\n"u8);
        Add<byte>(reply.Document);
        foreach (var column in reply.Tables.SelectMany(table => table.Columns))
        {
            if (column.Labels is { } labels)
                Add<int>(Array.ConvertAll(labels.Codes, code => code < 0 ? int.MinValue : code + 1));
            else
                Add<double>(column.Numbers);
        }
        Send();
    }

    private static void Header(Utf8JsonWriter json, Request request, Reply reply)
    {
        json.WriteStartObject();
        json.WriteNumber("protocol", Request.Protocol);
        if (request.Fields.Raw("id") is { ValueKind: JsonValueKind.Number } id)
        {
            json.WritePropertyName("id");
            id.WriteTo(json);
        }
        json.WriteBoolean("ok", !reply.Diagnostics.Any(diagnostic => diagnostic.IsError));
        json.Objects("diagnostics", reply.Diagnostics, diagnostic => Describe(json, diagnostic));
        if (reply.Fit is not null)
            json.WriteString("fit", reply.Fit);
        if (reply.Converged is { } converged)
            json.WriteBoolean("converged", converged);
        if (reply.Seconds is { } seconds)
            json.WriteNumber("seconds", seconds);
        if (reply.Text is not null)
            json.WriteString("text", reply.Text);
        if (reply.Result is not null)
        {
            // Within its texts, JSON has no bare line end.
            json.WritePropertyName("result");
            json.WriteRawValue(reply.Result.Replace('\n', ' '), skipInputValidation: true);
        }
        json.WriteNumber("document", reply.Document.Length);
        long bytes = reply.Document.Length;
        json.Objects("tables", reply.Tables, table =>
        {
            json.WriteString("name", table.Name);
            json.WriteNumber("rows", table.Rows);
            json.Objects("columns", table.Columns, column =>
            {
                json.WriteString("name", column.Name);
                json.WriteString("type", column.Labels is null ? "number" : "factor");
                if (column.Labels is { } labels)
                    json.Array("levels", labels.Levels, json.WriteStringValue);
                bytes += (long)table.Rows * (column.Labels is null ? sizeof(double) : sizeof(int));
            });
        });
        json.WriteNumber("bytes", bytes);
        json.WriteEndObject();
    }

    private static void Describe(Utf8JsonWriter json, Diagnostic diagnostic)
    {
        json.WriteString("severity", diagnostic.IsError ? "error" : "warning");
        json.WriteString("code", diagnostic.Code);
        json.WriteString("message", diagnostic.Message);
        json.WriteString("cure", diagnostic.Cure);
        if (diagnostic.Span is not { } span)
            return;
        json.WriteString("file", span.Source.Path);
        json.WriteNumber("line", span.Source.Locate(span.Start).Line + 1);
        json.WriteString("excerpt", string.Join('\n', DiagnosticText.Render(diagnostic).Split('\n')[1..3]));
    }

    private void Add<T>(ReadOnlySpan<T> values)
        where T : struct
    {
        for (long first = 0; first < values.Length; first += Piece)
        {
            var bytes = MemoryMarshal.AsBytes(values.Slice((int)first, (int)Math.Min(Piece, values.Length - first)));
            while (!bytes.IsEmpty)
            {
                int taken = Math.Min(bytes.Length, Piece - filled);
                bytes[..taken].CopyTo(piece.AsSpan(filled));
                bytes = bytes[taken..];
                filled += taken;
                if (filled == Piece)
                    Send();
            }
        }
    }

    /// <summary>A short reply goes out in one write, and so wakes its client once.</summary>
    private void Send()
    {
        if (asBase64 && filled > 0)
        {
            Base64.EncodeToUtf8(piece.AsSpan(0, filled), encoded, out _, out int length);
            pending.Write(encoded.AsSpan(0, length));
            pending.Write("\n"u8);
        }
        else
        {
            pending.Write(piece.AsSpan(0, filled));
        }
        filled = 0;
        stream.Write(pending.WrittenSpan);
        pending.ResetWrittenCount();
        stream.Flush();
    }
}
