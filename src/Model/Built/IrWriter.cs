using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Model.Built;

/// <summary>
/// Writes every property of the IR under its own name, so that none can be forgotten. The tests hold that
/// <see cref="IrReader"/> reads them all.
/// </summary>
internal static class IrWriter
{
    /// <summary>Above twice the compiler's limit on the depth of an expression.</summary>
    public const int MaxDepth = 1000;

    /// <param name="sources">Collects the files that spans refer to by number.</param>
    public static JsonSerializerOptions Options(List<SourceText> sources) =>
        new()
        {
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            IncludeFields = true,
            MaxDepth = MaxDepth,
            WriteIndented = true,
            NewLine = "\n",
            Converters = { new Spans(sources), new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
            TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { Adapt } },
        };

    private static void Adapt(JsonTypeInfo type)
    {
        // What is computed from the rest is not stored.
        foreach (var computed in type.Properties.Where(property => property.Set is null).ToList())
            type.Properties.Remove(computed);
        if (type.Type == typeof(DataExpression))
            type.PolymorphismOptions = Kinds(
                new(typeof(NameExpression), "name"),
                new(typeof(NumberExpression), "number"),
                new(typeof(TextExpression), "text"),
                new(typeof(CallExpression), "call")
            );
        if (type.Type == typeof(OutcomeIr))
            type.PolymorphismOptions = Kinds(
                new(typeof(ValueOutcome), "value"),
                new(typeof(SuccessFailureOutcome), "success_failure"),
                new(typeof(SurvivalOutcome), "survival")
            );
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
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, SourceSpan value, JsonSerializerOptions options)
        {
            if (!sources.Contains(value.Source))
                sources.Add(value.Source);
            writer.WriteStringValue(
                FormattableString.Invariant($"{sources.IndexOf(value.Source)} {value.Start} {value.Length}")
            );
        }
    }
}
