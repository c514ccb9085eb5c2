using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Answers;

/// <summary>How a <see cref="SavedState"/> is spelt in a saved fit.</summary>
internal static class StateJson
{
    public static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters =
        {
            new Packed<double>(),
            new Packed<int>(),
            new MatrixConverter(),
            new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower),
        },
    };

    /// <summary>Little-endian bytes in base 64: exact, and a third of the size of indented decimals.</summary>
    private sealed class Packed<T> : JsonConverter<T[]>
        where T : struct
    {
        public override T[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            [.. MemoryMarshal.Cast<byte, T>(reader.GetBytesFromBase64().AsSpan())];

        public override void Write(Utf8JsonWriter writer, T[] value, JsonSerializerOptions options)
        {
            const int Segment = 1 << 20;
            var bytes = MemoryMarshal.AsBytes(value.AsSpan());
            for (; bytes.Length > Segment; bytes = bytes[Segment..])
                writer.WriteBase64StringSegment(bytes[..Segment], isFinalSegment: false);
            writer.WriteBase64StringSegment(bytes, isFinalSegment: true);
        }
    }

    private sealed record Entries(int Rows, int Columns, double[] Values);

    private sealed class MatrixConverter : JsonConverter<Matrix>
    {
        public override Matrix Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            JsonSerializer.Deserialize<Entries>(ref reader, options) is var (rows, columns, values)
                ? new Matrix(rows, columns, values)
                : throw new JsonException();

        public override void Write(Utf8JsonWriter writer, Matrix value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, new Entries(value.Rows, value.Columns, value.Values), options);
    }
}
