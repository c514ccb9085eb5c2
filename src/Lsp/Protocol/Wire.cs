using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace CondInf.Lsp.Protocol;

/// <summary>The framing of messages: headers, an empty line, and as many bytes of JSON as the headers say.</summary>
internal sealed class Wire(Stream input, Stream output)
{
    private const string LengthHeader = "Content-Length:";
    private const int LongestMessage = 64 << 20,
        LongestHeader = 1 << 10;

    public static JsonSerializerOptions Json { get; } =
        new()
        {
            PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
            DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        };

    /// <summary>The next body; empty if its headers give no usable length, and null at the end of the input.</summary>
    public byte[]? Read()
    {
        int length = 0;
        bool hasHeaders = false;
        for (string? line; (line = ReadLine()) != "" || !hasHeaders; hasHeaders |= line != "")
        {
            if (line is null)
                return null;

            // After a wrong length the rest of a body precedes the header, so it is sought anywhere in the line.
            if (line.LastIndexOf(LengthHeader, StringComparison.OrdinalIgnoreCase) is >= 0 and var at)
                length =
                    int.TryParse(line.AsSpan(at + LengthHeader.Length), CultureInfo.InvariantCulture, out int given)
                    && given is > 0 and <= LongestMessage
                        ? given
                        : 0;
        }
        var body = new byte[length];
        return input.ReadAtLeast(body, length, throwOnEndOfStream: false) == length ? body : null;
    }

    public void Notify(string method, object parameters) =>
        Write(
            new
            {
                jsonrpc = "2.0",
                method,
                @params = parameters,
            }
        );

    // A dictionary keeps its nulls, which a reply must have.
    public void Reply(JsonElement? id, object? result) =>
        Write(
            new Dictionary<string, object?>
            {
                ["jsonrpc"] = "2.0",
                ["id"] = id,
                ["result"] = result,
            }
        );

    public void Refuse(JsonElement? id, ErrorCode code, string message) =>
        Write(
            new Dictionary<string, object?>
            {
                ["jsonrpc"] = "2.0",
                ["id"] = id,
                ["error"] = new { code, message },
            }
        );

    private void Write(object message)
    {
        byte[] body = JsonSerializer.SerializeToUtf8Bytes(message, Json);
        try
        {
            output.Write([
                .. Encoding.ASCII.GetBytes(FormattableString.Invariant($"{LengthHeader} {body.Length}\r\n\r\n")),
                .. body,
            ]);
            output.Flush();
        }
        catch (IOException)
        {
            // The editor has gone, and the end of the input is about to say so.
        }
    }

    private string? ReadLine()
    {
        var line = new StringBuilder();
        for (int next; (next = input.ReadByte()) != '\n'; )
        {
            if (next < 0)
                return null;
            if (line.Length == 2 * LongestHeader)
                line.Remove(0, LongestHeader);
            if (next != '\r')
                line.Append((char)next);
        }
        return line.ToString();
    }
}
