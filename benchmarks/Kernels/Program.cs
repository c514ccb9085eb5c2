// The inner loops against what the machine can do, as Markdown. benchmarks/run supplies the arguments:
// the OpenBLAS library, a scale for the matrices, and a Poisson model with its table.
using System.Globalization;
using CondInf.Kernels;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Design;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Simulation;
using CondInf.Runtime.Structure;
using CondInf.Runtime.Tests.Support;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
if (args is not [var library, var scale, var model, var table])
{
    Console.Error.WriteLine("run this with `benchmarks/run kernels`");
    return 2;
}
int[] threads = [.. new[] { 1, Environment.ProcessorCount }.Distinct()];
int Scaled(int order) => (int)(order * Math.Cbrt(double.Parse(scale, CultureInfo.InvariantCulture)));
var counts = Case.Of(File.ReadAllText(model), table);

RowPass.Report(counts, threads);
VectorGain.Report(counts.Problem().Responses[0].Kernel, Scaled(1100));
AgainstOpenBlas.Report(new OpenBlas(library), [Scaled(500), Scaled(1100), Scaled(3000)], threads);
return 0;
