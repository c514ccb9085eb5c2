using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Json;

/// <summary>The pieces that every JSON document shares. A number that does not exist is null.</summary>
internal static class JsonOutput
{
    /// <summary>Fields may be added within a version. None is removed or changes its meaning.</summary>
    private const int Format = 1;

    public static string Document(Action<Utf8JsonWriter> writeFields)
    {
        using var bytes = new MemoryStream();
        using (
            var json = new Utf8JsonWriter(
                bytes,
                new JsonWriterOptions
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            json.WriteStartObject();
            json.WriteNumber("format", Format);
            writeFields(json);
            json.WriteEndObject();
        }
        return Encoding.UTF8.GetString(bytes.GetBuffer(), 0, (int)bytes.Length) + "\n";
    }

    public static void Number(this Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        json.Number(value);
    }

    public static void Array<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeItem)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
            writeItem(item);
        json.WriteEndArray();
    }

    public static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeFields) =>
        json.Array(name, items, item =>
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
        });

    public static void Object<T>(this Utf8JsonWriter json, string name, T? item, Action<T> writeFields)
        where T : class
    {
        if (item is null)
        {
            json.WriteNull(name);
            return;
        }
        json.WriteStartObject(name);
        writeFields(item);
        json.WriteEndObject();
    }

    public static void Numbers(this Utf8JsonWriter json, string name, IEnumerable<double> values) =>
        json.Array(name, values, value => json.Number(value));

    public static void Matrix(this Utf8JsonWriter json, string name, ImmutableArray<ImmutableArray<double>> rows) =>
        json.Array(name, rows, row =>
        {
            json.WriteStartArray();
            foreach (double value in row)
                json.Number(value);
            json.WriteEndArray();
        });

    public static void Fields(this Utf8JsonWriter json, IntervalEstimate estimate)
    {
        json.Number("estimate", estimate.Value);
        json.Number("se", estimate.StandardError);
        json.Number("lower", estimate.Lower);
        json.Number("upper", estimate.Upper);
    }

    public static void Fields(this Utf8JsonWriter json, ChiSquaredTest test)
    {
        json.Number("statistic", test.Statistic);
        json.WriteNumber("df", test.DegreesOfFreedom);
        json.Number("p", test.PValue);
    }

    public static void Warnings(this Utf8JsonWriter json, IEnumerable<Diagnostic> warnings) =>
        json.Objects("warnings", warnings, warning =>
        {
            json.WriteString("code", warning.Code);
            json.WriteString("message", warning.Message);
            json.WriteString("cure", warning.Cure);
        });

    private static void Number(this Utf8JsonWriter json, double? value)
    {
        if (value is { } number && double.IsFinite(number))
            json.WriteNumberValue(number + 0.0);
        else
            json.WriteNullValue();
    }
}
