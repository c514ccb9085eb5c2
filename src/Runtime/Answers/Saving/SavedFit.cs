using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Kernels;

namespace CondInf.Runtime.Answers;

/// <summary>
/// The field <c>saved</c> of fit.json: a version, the model's text, the data's fingerprint, and the state under a
/// checksum.
/// </summary>
internal static class SavedFit
{
    /// <summary>The newest that is read. For older releases, a fit is written in the oldest that holds it.</summary>
    internal const int Version = 3;

    /// <summary>Has the serialiser look through the state's types, which it otherwise does at the first save.</summary>
    public static void Prepare() =>
        SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes<SavedState?>(null, StateJson.Options));

    /// <param name="text">The model, complete in itself.</param>
    public static void Write(Utf8JsonWriter json, FittedModel fit, string text, Table data)
    {
        json.WriteStartObject("saved");
        json.WriteNumber(
            "version",
            fit.Ir.Responses.Any(response => response.Correlation is not null) ? 3 : OldestVersion(fit.State)
        );
        json.WriteString("model", text);
        json.WriteString("data_fingerprint", Fingerprint(data));
        json.WriteString("checksum", Checksum(text, fit.State));
        json.WritePropertyName("state");
        JsonSerializer.Serialize(json, fit.State, StateJson.Options);
        json.WriteEndObject();
    }

    /// <exception cref="DiagnosticException">
    /// The file is no whole saved fit of a version that this one reads.
    /// </exception>
    /// <param name="content">The file's bytes, if they are at hand. The path then only names them.</param>
    public static FittedModel Read(string path, Func<SourceText, CompiledModel> compile, Stream? content = null)
    {
        var (text, state) = Parse(path, content);
        return new FittedModel(compile(new SourceText($"the model in {path}", text)), state);
    }

    /// <summary>
    /// SHA-256 of the values in the columns that the model reads, so the form of the file and its other columns do not
    /// matter.
    /// </summary>
    public static string Fingerprint(Table data)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var (name, column) in data.Columns.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            hash.AppendData(
                MemoryMarshal.AsBytes($"{name}\0{string.Join('\0', column.Labels?.Levels ?? [])}\0".AsSpan())
            );
            hash.AppendData(
                column.Labels is { } labels
                    ? MemoryMarshal.AsBytes(labels.Codes.AsSpan())
                    : MemoryMarshal.AsBytes(
                        Array
                            .ConvertAll(column.Numbers!, value =>
                                double.IsNaN(value) ? double.PositiveInfinity : value + 0.0
                            )
                            .AsSpan()
                    )
            );
        }
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static int OldestVersion(SavedState state) =>
        state.Equations.Relationships is not null
        || state.Responses.Any(response => response.Coding.Splines is not null || response.Parts is not null)
            ? 3
        : state.FixedCovariance.HasOwnLaw ? 2
        : 1;

    private static (string Text, SavedState State) Parse(string path, Stream? content)
    {
        try
        {
            using var file = content is null ? File.OpenRead(path) : null;
            using var document = JsonDocument.Parse(content ?? file!);
            if (
                document.RootElement.ValueKind != JsonValueKind.Object
                || !document.RootElement.TryGetProperty("saved", out var saved)
            )
                throw new DiagnosticException(OutputProblems.NotSaved(path, "it has no field `saved`"));
            if (saved.GetProperty("version").GetDouble() is > Version and var version)
                throw new DiagnosticException(OutputProblems.Newer(path, version, Version));
            return
                (
                    saved.GetProperty("model").GetString(),
                    saved.GetProperty("state").Deserialize<SavedState>(StateJson.Options)
                )
                    is ({ } text, { } state)
                && saved.GetProperty("checksum").ValueEquals(Checksum(text, state))
                ? (text, state)
                : throw new DiagnosticException(OutputProblems.Damaged(path, "it has changed since it was saved"));
        }
        catch (Exception failure)
            when (failure is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new DiagnosticException(
                OutputProblems.Damaged(path, "it is cut short, or a part of it is missing or garbled")
            );
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new DiagnosticException(
                OutputProblems.NotSaved(path, File.Exists(path) ? "it cannot be read" : "there is no such file")
            );
        }
    }

    /// <summary>
    /// Of the values and not of their spelling, so a file may be laid out anew or change its line ends.
    /// </summary>
    private static string Checksum(string text, SavedState state) =>
        Convert.ToHexStringLower(
            SHA256.HashData([
                .. MemoryMarshal.AsBytes(text.AsSpan()),
                .. JsonSerializer.SerializeToUtf8Bytes(state, StateJson.Options),
            ])
        );
}
