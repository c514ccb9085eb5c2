using System.Globalization;
using System.Text.Json;

namespace CondInf.Model.Built;

/// <summary>
/// A value in a <see cref="Description"/>. Asking for a field that it lacks, or for a type that it is not, throws.
/// </summary>
internal sealed class Stored(JsonElement json)
{
    public bool IsNull => json.ValueKind == JsonValueKind.Null;

    public bool IsTrue => json.GetBoolean();

    public string Text => json.GetString() ?? throw new JsonException();

    public int Whole => json.GetInt32();

    public int? WholeOrNull => IsNull ? null : Whole;

    /// <summary>NaN and the infinities are stored as text.</summary>
    public double Number =>
        json.ValueKind == JsonValueKind.String ? double.Parse(Text, CultureInfo.InvariantCulture) : json.GetDouble();

    public double? NumberOrNull => IsNull ? null : Number;

    public Stored this[string field] => new(json.GetProperty(field));

    /// <summary>For a flag that a description may lack, which then counts as false.</summary>
    public bool HasTrue(string field) => json.TryGetProperty(field, out var flag) && flag.GetBoolean();

    public bool Has(string field) => json.TryGetProperty(field, out _);

    public T As<T>()
        where T : struct, Enum =>
        Enum.TryParse(typeof(T), Text.Replace("_", "", StringComparison.Ordinal), ignoreCase: true, out object? value)
            ? (T)value
            : throw new JsonException();

    public T? OrNull<T>(Func<Stored, T> read)
        where T : class => IsNull ? null : read(this);

    public ImmutableArray<T> Each<T>(Func<Stored, T> read)
    {
        List<T> items = [];
        foreach (var item in json.EnumerateArray())
            items.Add(read(new Stored(item)));
        return [.. items];
    }
}
