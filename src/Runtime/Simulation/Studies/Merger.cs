using CondInf.Model.Diagnostics;

namespace CondInf.Runtime.Simulation;

/// <summary>Joins shards into what one run would have given.</summary>
internal static class Merger
{
    /// <exception cref="DiagnosticException">
    /// With every shard that is foreign, repeated, unfinished or missing.
    /// </exception>
    public static StudyResults Join(IReadOnlyList<(string Path, StudyResults Results)> parts)
    {
        var (modelPath, model) = parts
            .GroupBy(part => (part.Results.Plan.Fingerprint, part.Results.Shard.Count))
            .MaxBy(alike => alike.Count())!
            .First();
        List<Diagnostic> faults = [];
        Dictionary<int, string> seen = [];
        foreach (var (path, part) in parts)
        {
            var (index, count) = part.Shard;
            if (part.Plan.Fingerprint != model.Plan.Fingerprint)
                faults.Add(
                    StudyProblems.ForeignResults.At(
                        null,
                        $"`{path}` is from another study than `{modelPath}`: the model, the data, the seed, the number of replicates or the build of cimc differs",
                        "leave it out, or run that shard again"
                    )
                );
            else if (count != model.Shard.Count)
                faults.Add(
                    StudyProblems.IncompleteShards.At(
                        null,
                        $"`{path}` is one of {count} shards, and `{modelPath}` one of {model.Shard.Count}",
                        "name the shards of one division"
                    )
                );
            else if (!seen.TryAdd(index, path))
                faults.Add(
                    StudyProblems.IncompleteShards.At(
                        null,
                        $"shard {index}/{count} is given twice, as `{seen[index]}` and `{path}`",
                        "leave one out"
                    )
                );
            else if (!part.IsFinished())
                faults.Add(
                    StudyProblems.IncompleteShards.At(
                        null,
                        $"`{path}` is the checkpoint of an unfinished run",
                        "repeat the command that started it, which goes on from there"
                    )
                );
        }
        var missing = Enumerable
            .Range(1, model.Shard.Count)
            .Where(index => !seen.ContainsKey(index))
            .Select(index => $"{index}/{model.Shard.Count}")
            .ToList();
        if (missing.Count > 0)
            faults.Add(
                StudyProblems.IncompleteShards.At(
                    null,
                    $"{(missing.Count == 1 ? $"shard {missing[0]} is" : $"shards {Phrases.Join(missing)} are")} missing",
                    $"run `--shard {missing[0]}`, or wait for it to finish"
                )
            );

        if (faults.Count > 0)
            throw new DiagnosticException([.. faults]);
        var replicates = parts
            .SelectMany(part => part.Results.Replicates)
            .OrderBy(replicate => (replicate.Number, replicate.Scenario));
        return new StudyResults(model.Plan, Shard.Whole, [.. replicates]);
    }
}
