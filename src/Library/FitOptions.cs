namespace CondInf;

/// <summary>How to run a fit.</summary>
public sealed record FitOptions
{
    /// <summary>
    /// The estimator, in place of the model's own. Naming the model's own keeps its options, and any other keeps
    /// <c>se = robust</c>.
    /// </summary>
    public MethodKind? Method { get; init; }

    /// <summary>How many threads to use; all cores if null. The result is the same for any number.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// By the name of a cluster, the file of its pedigree, tree or kinship matrix, in place of the model's own.
    /// </summary>
    public IReadOnlyDictionary<string, string>? RelationFiles { get; init; }

    /// <summary>Told of each stage and each step, on the thread that called the fit.</summary>
    public IProgress<FitProgress>? Progress { get; init; }

    /// <summary>It also checks the other options.</summary>
    internal static int ThreadsOf(FitOptions? options)
    {
        int threads = options?.Threads ?? Environment.ProcessorCount;
        if (threads < 1 || !Enum.IsDefined(options?.Method ?? MethodKind.Auto))
            throw new ArgumentOutOfRangeException(
                nameof(options),
                threads < 1 ? "Threads must be above zero." : "Method is no MethodKind."
            );
        return threads;
    }
}

/// <summary>How far a fit has come.</summary>
public sealed record FitProgress
{
    internal FitProgress(FitStage stage, int steps) => (Stage, Steps) = (stage, steps);

    /// <summary>What it is doing.</summary>
    public FitStage Stage { get; }

    /// <summary>The steps of its optimisers so far. The total is not known in advance.</summary>
    public int Steps { get; }
}
