using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using CondInf.Model;
using CondInf.Model.Diagnostics;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Design;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Simulation;
using CondInf.Runtime.Structure;

namespace CondInf.Reports.Studies;

/// <summary>
/// Checkpoints, shards and finished results, all in one form: a line of JSON with the format and the plan, one for each
/// data set, and a last with the checksum of those. The properties of the records are the format, so they can never be
/// renamed.
/// </summary>
internal static class ResultsFile
{
    private const int Format = 2;

    /// <exception cref="DiagnosticException">The file cannot be written.</exception>
    public static void Write(string path, StudyResults results) => WholeFile.Write(path, writer =>
        {
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            var lines = results.Replicates.Select(replicate =>
                JsonSerializer.Serialize(replicate, ResultsJson.Default.Replicate)
            );
            foreach (
                string line in lines.Prepend(
                    JsonSerializer.Serialize(
                        new ResultsHeader(FormatOf(results.Plan), results.Shard, results.Plan),
                        ResultsJson.Default.ResultsHeader
                    )
                )
            )
            {
                hash.AppendData(Encoding.UTF8.GetBytes(line));
                writer.WriteLine(line);
            }
            writer.WriteLine(Seal(hash));
        });

    /// <exception cref="DiagnosticException">
    /// The file is missing, of another kind, of a newer format, cut short or changed.
    /// </exception>
    public static StudyResults Read(string path)
    {
        try
        {
            RequireIntact(path);
            var header = JsonSerializer.Deserialize(File.ReadLines(path).First(), ResultsJson.Default.ResultsHeader)!;
            var results = new StudyResults(
                header.Plan,
                header.Shard,
                [
                    .. File.ReadLines(path)
                        .Skip(1)
                        .SkipLast(1)
                        .Select(line => JsonSerializer.Deserialize(line, ResultsJson.Default.Replicate)!),
                ]
            );
            return IsConsistent(results) ? results : throw Damaged(path);
        }
        catch (JsonException)
        {
            throw Damaged(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw Bad(
                File.Exists(path) ? $"`{path}` cannot be read" : $"no file `{path}`",
                "check the name and its permissions"
            );
        }
    }

    /// <summary>The lowest that holds the plan. Format 2 added the parameters of correlated residuals.</summary>
    private static int FormatOf(Plan plan) =>
        plan
            .Scenarios.SelectMany(scenario => scenario.Fits)
            .SelectMany(fit => fit.Parameters)
            .Any(known => known.Parameter.Kind == ParameterKind.Residual)
            ? Format
            : 1;

    private static void RequireIntact(string path)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        string? last = null;
        foreach (string line in File.ReadLines(path))
        {
            if (last is null)
                RequireFormat(line, path);
            else
                hash.AppendData(Encoding.UTF8.GetBytes(last));
            last = line;
        }
        if (last != Seal(hash))
            throw Damaged(path);
    }

    /// <summary>Only the first bytes are read, since a newer format may differ in all the rest.</summary>
    private static void RequireFormat(string header, string path)
    {
        const string Start = "{\"format\":";
        if (Start.StartsWith(header, StringComparison.Ordinal))
            throw Damaged(path);
        if (
            !header.StartsWith(Start, StringComparison.Ordinal)
            || !int.TryParse(string.Concat(header.Skip(Start.Length).TakeWhile(char.IsAsciiDigit)), out int format)
        )
            throw Bad(
                $"`{path}` does not hold the results of a study",
                "name the `.jsonl` files that `cimc study` or `cimc bootstrap` wrote"
            );
        if (format > Format)
            throw Bad(
                $"`{path}` is in format {format}, and this cimc reads up to format {Format}",
                "use the newer cimc that wrote it"
            );
    }

    private static bool IsConsistent(StudyResults results)
    {
        var (plan, shard, replicates) = results;
        bool IsPlanned(Replicate replicate) =>
            replicate.Number <= plan.Replicates
            && shard.Holds(replicate.Number)
            && replicate.Scenario >= 0
            && replicate.Scenario < plan.Scenarios.Length;
        static bool IsComplete(FitPlan fit, FitOutcome outcome) =>
            outcome.Failure is not null || outcome.Figures.Length == 4 * fit.Parameters.Length;
        bool HasItsFits(Replicate replicate)
        {
            var fits = plan.Scenarios[replicate.Scenario].Fits;
            return fits.Length == replicate.Fits.Length
                && fits.Zip(replicate.Fits).All(fit => IsComplete(fit.First, fit.Second));
        }

        return shard.Index >= 1
            && shard.Index <= shard.Count
            && plan.Replicates >= 1
            && !plan.Scenarios.IsEmpty
            && replicates.DistinctBy(replicate => (replicate.Number, replicate.Scenario)).Count() == replicates.Length
            && replicates.All(replicate => IsPlanned(replicate) && HasItsFits(replicate));
    }

    private static string Seal(IncrementalHash hash) =>
        $"{{\"sha256\":\"{Convert.ToHexStringLower(hash.GetHashAndReset())}\"}}";

    private static DiagnosticException Damaged(string path) =>
        Bad($"`{path}` is cut short, or has been changed", "copy it again; or delete it, and run that part again");

    private static DiagnosticException Bad(string message, string cure) =>
        new(StudyProblems.BadResults.At(null, message, cure));
}

internal sealed record ResultsHeader(int Format, Shard Shard, Plan Plan);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(ResultsHeader))]
[JsonSerializable(typeof(Replicate))]
internal sealed partial class ResultsJson : JsonSerializerContext;
