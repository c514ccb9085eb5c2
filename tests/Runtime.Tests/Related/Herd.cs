using System.Globalization;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Tests.Support;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace CondInf.Runtime.Tests.Related;

/// <summary>A small, inbred pedigree in a file, with its relationships by the tabular method.</summary>
internal sealed class Herd : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    /// <summary>Animals are numbered from one. Some have one unknown parent, and some are selfed.</summary>
    public Herd(int animals, int seed)
    {
        var random = new RandomSource(seed);
        A = Dense.Build.Dense(animals, animals);
        List<string> lines = [];
        for (int i = 0; i < animals; i++)
        {
            int Parent() => i < animals / 4 || random.Next(12) == 0 ? -1 : random.Next(Math.Min(i, animals / 2));
            int sire = Parent();
            int dam = i % 17 == 0 ? sire : Parent();
            double With(int other, int parent) => parent < 0 ? 0 : A[other, parent];
            for (int j = 0; j < i; j++)
                A[i, j] = A[j, i] = (With(j, sire) + With(j, dam)) / 2;
            A[i, i] = 1 + (sire < 0 ? 0 : With(sire, dam) / 2);
            lines.Insert(random.Next(lines.Count + 1), $"{i + 1},{sire + 1},{dam + 1}");
        }
        Pedigree = $"random animal ~ normal(pedigree = '{Save("pedigree.csv", ["id,sire,dam", .. lines])}')";
    }

    public Dense A { get; }

    /// <summary>The statement that relates the cluster <c>animal</c>.</summary>
    public string Pedigree { get; }

    public string Kinship(Dense matrix)
    {
        var labels = Enumerable.Range(1, matrix.RowCount);
        var rows = labels.Select(label =>
            $"{label},{string.Join(',', matrix.Row(label - 1).Select(entry => entry.ToString(CultureInfo.InvariantCulture)))}"
        );
        return $"random animal ~ normal(kinship = '{Save("kinship.csv", ["," + string.Join(',', labels), .. rows])}')";
    }

    public string Save(string name, string[] lines)
    {
        string path = Path.Combine(folder.FullName, name);
        File.WriteAllLines(path, lines);
        return path;
    }

    /// <summary>Records of the youngest animals, in seven pens, with a covariate and two independent breeding values.</summary>
    public Sample Records(int animals, int each, int seed)
    {
        var sample = new Sample(animals * each, seed);
        var values = A.Cholesky().Factor * Dense.Build.Dense(A.RowCount, 2, (_, _) => sample.Random.NextNormal());
        return sample
            .With("animal", row => A.RowCount - (row / each))
            .With("pen", _ => sample.Random.Next(7))
            .With("x", _ => sample.Random.NextNormal())
            .With("a", row => values[(int)sample["animal"][row] - 1, 0])
            .With("b", row => values[(int)sample["animal"][row] - 1, 1]);
    }

    /// <summary>Z, for all the animals.</summary>
    public Dense Incidence(Sample sample) =>
        Dense.Build.Dense(sample.Rows, A.RowCount, (row, animal) => sample["animal"][row] == animal + 1 ? 1 : 0);

    public void Dispose() => folder.Delete(recursive: true);
}
