using CondInf.Data.Related;

namespace CondInf.Runtime.Design;

/// <summary>
/// Wright's numerator relationships, by Henderson's rules: an animal is the mean of its parents plus its Mendelian
/// sampling, whose variance falls with their inbreeding.
/// </summary>
internal sealed class AdditiveRelationship
{
    private readonly (int First, int Second)[] parents;

    /// <summary>1 + F, and the variance of the Mendelian sampling.</summary>
    private readonly double[] variances,
        samplings;

    /// <summary>The longest line of ancestors above each animal.</summary>
    private readonly int[] generations;

    /// <summary>For one animal: each ancestor's share of its genes, and by generation those still to be visited.</summary>
    private readonly double[] shares;
    private readonly List<List<int>> waiting = [];

    private AdditiveRelationship((int First, int Second)[] parents)
    {
        this.parents = parents;
        variances = new double[parents.Length];
        samplings = new double[parents.Length];
        generations = new int[parents.Length];
        shares = new double[parents.Length];
    }

    public static Relationship Of(Pedigree pedigree)
    {
        var own = new AdditiveRelationship(pedigree.Parents);
        var root = own.Build();
        return new Relationship(pedigree.Labels, root.Root, own.variances) { Warnings = pedigree.Warnings };
    }

    private RootBuilder Build()
    {
        var root = new RootBuilder();
        Dictionary<long, double> ofMatings = [];
        for (int animal = 0; animal < parents.Length; animal++)
        {
            int older = Math.Min(parents[animal].First, parents[animal].Second);
            int younger = Math.Max(parents[animal].First, parents[animal].Second);
            samplings[animal] = 1;
            foreach (int parent in (ReadOnlySpan<int>)[older, younger])
            {
                if (parent == Pedigree.Unknown)
                    continue;
                root.Inherit(parent, 0.5);
                samplings[animal] -= variances[parent] / 4;
                generations[animal] = Math.Max(generations[animal], generations[parent] + 1);
            }
            root.End(samplings[animal]);

            long mating = ((long)older * parents.Length) + younger;
            if (older == Pedigree.Unknown)
                variances[animal] = 1;
            else if (!ofMatings.TryGetValue(mating, out variances[animal]))
                variances[animal] = ofMatings[mating] = Variance(animal);
        }
        return root;
    }

    /// <summary>Meuwissen and Luo (1992): the sum over an animal and its ancestors of share² × sampling.</summary>
    private double Variance(int animal)
    {
        while (waiting.Count <= generations[animal])
            waiting.Add([]);
        Pass(animal, 1);
        double sum = 0;
        for (int generation = generations[animal]; generation >= 0; generation--)
        {
            foreach (int ancestor in waiting[generation])
            {
                double share = shares[ancestor];
                sum += share * share * samplings[ancestor];
                Pass(parents[ancestor].First, share / 2);
                Pass(parents[ancestor].Second, share / 2);
                shares[ancestor] = 0;
            }
            waiting[generation].Clear();
        }
        return sum;
    }

    private void Pass(int ancestor, double share)
    {
        if (ancestor == Pedigree.Unknown || share == 0)
            return;
        if (shares[ancestor] == 0)
            waiting[generations[ancestor]].Add(ancestor);
        shares[ancestor] += share;
    }
}
