using System.Text.Json;
using System.Text.Json.Nodes;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Model.Built;

/// <summary>
/// All of a built model that is not code, as JSON. So a built assembly calls no constructor of the IR.
/// </summary>
/// <param name="Text">As <see cref="MixedModel.Text"/>.</param>
/// <param name="Keys">Of the kernels and scale laws.</param>
internal sealed record Description(
    ModelIr Ir,
    string Text,
    ImmutableArray<Diagnostic> Warnings,
    ImmutableArray<string> Keys
)
{
    /// <summary>
    /// The latest. Any change to the IR is a new format, marked with <see cref="AddedInFormatAttribute"/>, and
    /// <see cref="IrReader"/> must go on reading the old ones.
    /// </summary>
    public const int Format = 3;

    private const int LowestWritten = 2;

    /// <summary>The lowest format that holds this model, so that earlier releases read what they can.</summary>
    public int OwnFormat => Serialise().Format;

    /// <exception cref="DiagnosticException">It is damaged, or of a later format.</exception>
    public static Description Read(ReadOnlySpan<byte> json)
    {
        const string What = "the model's assembly";
        try
        {
            using var document = JsonDocument.Parse(
                json.ToArray(),
                new JsonDocumentOptions { MaxDepth = IrWriter.MaxDepth }
            );
            var root = new Stored(document.RootElement);
            if (root["format"].Whole is > Format and var format)
                throw new DiagnosticException(BuildProblems.NewerFormat(What, format, Format));
            var reader = new IrReader(
                root["sources"].Each(source => new SourceText(source["name"].Text, source["text"].Text))
            );
            var content = root["content"];
            var warnings = content["warnings"]
                .Each(warning =>
                    DiagnosticKind
                        .OfWarning(warning["code"].Text)
                        .At(warning["span"].OrNull(reader.Span), warning["message"].Text, warning["cure"].Text)
                );
            return new Description(
                reader.Model(content["model"]),
                content["text"].Text,
                warnings,
                content["keys"].Each(key => key.Text)
            );
        }
        catch (Exception failure)
            when (failure
                    is JsonException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or FormatException
                        or OverflowException
            )
        {
            throw new DiagnosticException(BuildProblems.NotBuilt(What, "its description is damaged"));
        }
    }

    /// <summary>
    /// In ASCII, with every quotation mark of the user's escaped. Source files are named without their folders, which
    /// belong to one machine.
    /// </summary>
    public string Write() => Serialise().Json;

    private (int Format, string Json) Serialise()
    {
        List<SourceText> sources = [];
        HashSet<int> formats = [LowestWritten];
        var options = IrWriter.Options(sources, formats);
        var content = JsonSerializer.SerializeToNode(
            new Content(
                Keys,
                Text,
                [.. Warnings.Select(warning => new Warning(warning.Code, warning.Message, warning.Cure, warning.Span))],
                Ir with
                {
                    Simulation = null,
                }
            ),
            options
        );
        var root = new JsonObject
        {
            ["format"] = formats.Max(),
            ["sources"] = new JsonArray([
                .. sources.Select(source => new JsonObject
                {
                    ["name"] = Path.GetFileName(source.Path),
                    ["text"] = source.Text,
                }),
            ]),
            ["content"] = content,
        };
        return (formats.Max(), root.ToJsonString(options));
    }

    private sealed record Content(
        ImmutableArray<string> Keys,
        string Text,
        ImmutableArray<Warning> Warnings,
        ModelIr Model
    );

    private sealed record Warning(string Code, string Message, string Cure, SourceSpan? Span);
}
