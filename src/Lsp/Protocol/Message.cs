using System.Text.Json;

namespace CondInf.Lsp.Protocol;

internal enum ErrorCode
{
    Parse = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    Internal = -32603,
    NotInitialized = -32002,
    Failed = -32803,
    Cancelled = -32800,
}

/// <summary>Ends a request with an error, whose message the editor shows.</summary>
internal sealed class RefusalException(ErrorCode code, string message) : Exception(message)
{
    public ErrorCode Code => code;
}

/// <summary>A request, or without an id a notification. Without a method it is malformed.</summary>
internal sealed record Message(JsonElement? Id, string? Method, JsonFields Parameters)
{
    /// <summary>Null for a reply, since the server asks nothing.</summary>
    /// <exception cref="JsonException">The body is not JSON.</exception>
    public static Message? Parse(byte[] body)
    {
        var root = new JsonFields(JsonElement.Parse(body), "message");
        var id = root["id"].Value is { ValueKind: JsonValueKind.Number or JsonValueKind.String } given
            ? given
            : (JsonElement?)null;
        if (root["method"].Value.ValueKind == JsonValueKind.String)
            return new(id, root["method"].Text, root["params"]);
        return root["result"].Value.ValueKind != JsonValueKind.Undefined || root["error"].IsGiven
            ? null
            : new(id, null, default);
    }
}

/// <summary>Reads a part of a message, and refuses by name what is missing or of the wrong type.</summary>
internal readonly record struct JsonFields(JsonElement Value, string Name)
{
    public JsonFields this[string name] =>
        new(Value.ValueKind == JsonValueKind.Object && Value.TryGetProperty(name, out var part) ? part : default, name);

    public bool IsGiven => Value.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    public bool IsTrue => Value.ValueKind == JsonValueKind.True;

    public int Whole =>
        Value.ValueKind == JsonValueKind.Number && Value.TryGetInt32(out int number)
            ? number
            : throw Wrong("a whole number");

    public Position Position => new(this["line"].Whole, this["character"].Whole);

    public TextRange Range => new(this["start"].Position, this["end"].Position);

    public List<JsonFields> Items
    {
        get
        {
            string name = Name;
            return Value.ValueKind == JsonValueKind.Array
                    ? [.. Value.EnumerateArray().Select(item => new JsonFields(item, name))]
                : IsGiven ? throw Wrong("a list")
                : [];
        }
    }

    public string Text
    {
        get
        {
            try
            {
                return Value.GetString() ?? throw Wrong("text");
            }
            catch (InvalidOperationException)
            {
                throw Wrong("valid text");
            }
        }
    }

    private RefusalException Wrong(string expected) => new(ErrorCode.InvalidParams, $"`{Name}` must be {expected}");
}
