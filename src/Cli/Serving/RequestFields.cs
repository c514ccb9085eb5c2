using System.Text.Json;
using CondInf.Model.Diagnostics;

namespace CondInf.Cli.Serving;

/// <summary>An object of JSON, read with care. A field that is null counts as absent.</summary>
internal sealed class RequestFields(JsonElement json)
{
    private readonly HashSet<string> read = [];

    public static DiagnosticException Wrong(string cause) => new(ClientProblems.BadRequest(cause));

    public IEnumerable<string> Names =>
        json.ValueKind == JsonValueKind.Object ? json.EnumerateObject().Select(own => own.Name) : [];

    public JsonElement? Raw(string name) =>
        json.ValueKind == JsonValueKind.Object
        && json.TryGetProperty(name, out var value)
        && value.ValueKind != JsonValueKind.Null
            ? value
            : null;

    public string? Text(string name) => Get(name, "text", JsonValueKind.String) is { } value ? TextOf(value) : null;

    public string Required(string name) => Text(name) ?? throw Wrong($"the field `{name}` is missing");

    public bool Flag(string name) =>
        Get(name, "true or false", JsonValueKind.True, JsonValueKind.False)?.GetBoolean() ?? false;

    public long? Long(string name, long least, long most)
    {
        string wanted = $"a whole number from {Phrases.Count(least)} to {Phrases.Count(most)}";
        return Get(name, wanted, JsonValueKind.Number) is not { } value ? null
            : value.TryGetInt64(out long number) && number >= least && number <= most ? number
            : throw Wrong($"`{name}` must be {wanted}");
    }

    public int? Whole(string name, int least, int most = int.MaxValue) => (int?)Long(name, least, most);

    /// <summary>One text or number may stand for a list of one.</summary>
    public string[] Texts(string name)
    {
        string Item(JsonElement item) =>
            item.ValueKind switch
            {
                JsonValueKind.String => TextOf(item),
                JsonValueKind.Number => item.GetRawText(),
                JsonValueKind.True => "TRUE",
                JsonValueKind.False => "FALSE",
                _ => throw Wrong($"`{name}` must be a list of texts"),
            };
        read.Add(name);
        return Raw(name) is not { } value ? []
            : value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray().Select(Item)]
            : [Item(value)];
    }

    public T? Choice<T>(string name)
        where T : struct, Enum => Text(name) is { } text ? Member<T>(name, text) : null;

    public static T Member<T>(string name, string text)
        where T : struct, Enum
    {
        string[] names = Array.ConvertAll(Enum.GetNames<T>(), member => member.ToLowerInvariant());
        return names.Contains(text)
            ? Enum.Parse<T>(text, ignoreCase: true)
            : throw Wrong($"`{name}` must be one of {Phrases.List(names)}, not {Phrases.Quote(text)}");
    }

    public RequestFields Object(string name) => new(Get(name, "an object", JsonValueKind.Object) ?? default);

    public RequestFields[] Objects(string name) =>
        Get(name, "a list", JsonValueKind.Array) is { } list
            ? [.. list.EnumerateArray().Select(item => new RequestFields(item))]
            : [];

    /// <summary>A misspelt option, or one of a later release, must not be passed over.</summary>
    public void RefuseUnread()
    {
        if (Names.FirstOrDefault(name => name != "id" && !read.Contains(name) && Raw(name) is not null) is { } unknown)
            throw Wrong($"{Phrases.Quote(unknown)} is no option of this question");
    }

    private static string TextOf(JsonElement value)
    {
        try
        {
            return value.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw Wrong("a text is not UTF-8");
        }
    }

    private JsonElement? Get(string name, string wanted, params ReadOnlySpan<JsonValueKind> kinds)
    {
        read.Add(name);
        if (Raw(name) is not { } value)
            return null;
        foreach (var kind in kinds)
        {
            if (value.ValueKind == kind)
                return value;
        }
        throw Wrong($"`{name}` must be {wanted}");
    }
}
