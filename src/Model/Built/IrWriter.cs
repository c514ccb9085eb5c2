using System.Collections;
using System.Reflection;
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
    /// <param name="formats">Collects the formats that added what is written.</param>
    public static JsonSerializerOptions Options(List<SourceText> sources, HashSet<int> formats) =>
        new()
        {
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            IncludeFields = true,
            MaxDepth = MaxDepth,
            WriteIndented = true,
            NewLine = "\n",
            Converters = { new Spans(sources), new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
            TypeInfoResolver = new DefaultJsonTypeInfoResolver
            {
                Modifiers = { Adapt, type => WatchAdditions(type, formats) },
            },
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
                new(typeof(SurvivalOutcome), "survival"),
                new(typeof(EventTimeOutcome), "event_time")
            );
    }

    private static void WatchAdditions(JsonTypeInfo type, HashSet<int> formats)
    {
        if (type.Type.GetCustomAttribute<AddedInFormatAttribute>() is { } whole)
            type.OnSerializing = _ => formats.Add(whole.Format);
        if (type.Type == typeof(CallExpression))
            type.OnSerializing = call =>
            {
                var function = typeof(DataFunction).GetField(((CallExpression)call).Function.ToString())!;
                if (function.GetCustomAttribute<AddedInFormatAttribute>() is { } added)
                    formats.Add(added.Format);
            };
        foreach (var property in type.Properties)
        {
            if (
                (property.AttributeProvider as MemberInfo)?.GetCustomAttribute<AddedInFormatAttribute>()
                is not { } added
            )
                continue;
            property.ShouldSerialize = (_, value) =>
            {
                if (value is null or false or 0 or ICollection { Count: 0 })
                    return false;
                formats.Add(added.Format);
                return true;
            };
        }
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
