using CondInf.Model;
using CondInf.Model.Diagnostics;
using CondInf.Runtime.Simulation;
using static System.FormattableString;

namespace CondInf.Reports.Studies;

/// <summary>The folder in which a study or a bootstrap keeps its checkpoints, its shards and its results.</summary>
internal sealed class StudyFolder(string path)
{
    public string Path => path;

    public string ShardFile(Shard shard) => In(Invariant($"shard-{shard.Index}-of-{shard.Count}.jsonl"));

    /// <param name="shard">Null for a run of the whole study.</param>
    public string CheckpointFile(Shard? shard) =>
        In(shard is null ? "checkpoint.jsonl" : Invariant($"checkpoint-{shard.Index}-of-{shard.Count}.jsonl"));

    /// <exception cref="DiagnosticException">There are none.</exception>
    public string[] ShardFiles() =>
        Directory.GetFiles(path, "shard-*-of-*.jsonl") is { Length: > 0 } files
            ? [.. files.Order(StringComparer.Ordinal)]
            : throw new DiagnosticException(
                StudyProblems.IncompleteShards.At(
                    null,
                    $"`{path}` holds no finished shard",
                    "run the parts with `--shard I/N` first"
                )
            );

    /// <summary>
    /// What an earlier run left: its checkpoint, or a finished shard, so that a job array can simply be submitted
    /// again.
    /// </summary>
    /// <exception cref="DiagnosticException">The file is damaged, or the checkpoint is of another study.</exception>
    public ImmutableArray<Replicate> Earlier(Plan plan, Shard? shard)
    {
        bool Matches(StudyResults stored) =>
            stored.Plan.Fingerprint == plan.Fingerprint && stored.Shard == (shard ?? Shard.Whole);
        if (File.Exists(CheckpointFile(shard)))
        {
            var checkpoint = ResultsFile.Read(CheckpointFile(shard));
            if (Matches(checkpoint))
                return checkpoint.Replicates;
            throw new DiagnosticException(
                StudyProblems.ForeignResults.At(
                    null,
                    $"`{CheckpointFile(shard)}` is from a run with another model, data, seed, number of replicates or build of cimc",
                    "pass `--restart` to discard it, or `--out` for another folder"
                )
            );
        }
        if (shard is null || !File.Exists(ShardFile(shard)))
            return [];
        var finished = ResultsFile.Read(ShardFile(shard));
        return Matches(finished) ? finished.Replicates : [];
    }

    /// <summary>Also what a kill left of one that was being written.</summary>
    public void DropCheckpoint(Shard? shard)
    {
        foreach (string file in Directory.GetFiles(path, System.IO.Path.GetFileName(CheckpointFile(shard)) + "*"))
            File.Delete(file);
    }

    /// <summary>Deletes all that <see cref="Earlier"/> would go on from.</summary>
    /// <exception cref="DiagnosticException">A file cannot be deleted.</exception>
    public void Discard(Shard shard)
    {
        try
        {
            foreach (string file in Array.FindAll([CheckpointFile(shard), ShardFile(shard)], File.Exists))
                File.Delete(file);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new DiagnosticException(OutputProblems.Unwritable(path, OutputProblems.Cause(failure)));
        }
    }

    /// <exception cref="DiagnosticException">A file cannot be written.</exception>
    public void Publish(StudyResults results, StudySummary summary)
    {
        ResultsFile.Write(In("results.jsonl"), results);
        WholeFile.Write(In("summary.txt"), StudyText.Of(summary));
        WholeFile.Write(In("summary.csv"), writer => StudyTables.Summary(writer, summary));
        WholeFile.Write(In("estimates.csv"), writer => StudyTables.Estimates(writer, results));
        foreach (var (name, svg) in StudyPlots.Of(summary))
        {
            // A picture of an earlier study must not pass for one of this.
            if (svg is null)
                File.Delete(In($"{name}.svg"));
            else
                WholeFile.Write(In($"{name}.svg"), svg);
        }
    }

    private string In(string name) => System.IO.Path.Combine(path, name);
}
