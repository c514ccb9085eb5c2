using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Model.Built;

/// <summary>How the IR is spelt in a <see cref="Description"/>. Reading is strict, so a name that has changed is an error and never a default.</summary>
internal static class IrJson
{
    /// <summary>Above twice the compiler's limit on the depth of an expression.</summary>
    public const int MostDepth = 1000;

    /// <param name="sources">The files that spans refer to by number. Writing adds to them.</param>
    public static JsonSerializerOptions Options(List<SourceText> sources) => new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        IncludeFields = true,
        MaxDepth = MostDepth,
        WriteIndented = true,
        NewLine = "\n",
        Converters = { new Spans(sources), new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false) },
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { Adapt } },
    };

    private static void Adapt(JsonTypeInfo type)
    {
        // What is computed from the rest is not stored.
        foreach (var computed in type.Properties.Where(property => property.Set is null).ToList())
            type.Properties.Remove(computed);
        if (type.Type == typeof(DataExpression))
            type.PolymorphismOptions = Kinds(new(typeof(NameExpression), "name"), new(typeof(NumberExpression), "number"), new(typeof(TextExpression), "text"), new(typeof(CallExpression), "call"));
        if (type.Type == typeof(OutcomeIr))
            type.PolymorphismOptions = Kinds(new(typeof(ValueOutcome), "value"), new(typeof(SuccessFailureOutcome), "success_failure"), new(typeof(SurvivalOutcome), "survival"));
    }

    private static JsonPolymorphismOptions Kinds(params JsonDerivedType[] kinds)
    {
        var options = new JsonPolymorphismOptions { TypeDiscriminatorPropertyName = "is" };
        Array.ForEach(kinds, options.DerivedTypes.Add);
        return options;
    }

    /// <summary>A span is "source start length".</summary>
    private sealed class Spans(List<SourceText> sources) : JsonConverter<SourceSpan>
    {
        public override SourceSpan Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Array.ConvertAll(reader.GetString()!.Split(' '), part => int.TryParse(part, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : throw new JsonException())
                is [var source, var start, var length] && source < sources.Count && length <= sources[source].Text.Length - start
                ? new SourceSpan(sources[source], start, length)
                : throw new JsonException();

        public override void Write(Utf8JsonWriter writer, SourceSpan value, JsonSerializerOptions options)
        {
            if (!sources.Contains(value.Source))
                sources.Add(value.Source);
            writer.WriteStringValue(FormattableString.Invariant($"{sources.IndexOf(value.Source)} {value.Start} {value.Length}"));
        }
    }
}
