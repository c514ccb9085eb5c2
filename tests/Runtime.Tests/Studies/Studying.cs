using CondInf.Compiler;
using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Simulation;
using CondInf.Tests;

namespace CondInf.Runtime.Tests.Studies;

internal static class Studying
{
    public static CompiledModel Compile(string text) =>
        ModelCompiler.Compile(ModelCompiler.Check(new SourceText("model.cim", text)));

    /// <param name="data">The name of an example.</param>
    public static Pilot PilotOf(string text, string? data = null)
    {
        var model = Compile(text);
        return new Pilot(
            model,
            () =>
                data is null
                    ? null
                    : TableReader.Read(
                        Repository.PathOf("examples", "data", data + ".csv"),
                        new(),
                        DesignBuilder.ColumnsOf(model.Ir),
                        1
                    ),
            1
        );
    }

    public static DataSets Sets(this Pilot pilot) =>
        new(pilot, pilot.Model.Ir.Simulation?.Scenarios[0] ?? ScenarioIr.Empty);

    public static Dictionary<string, TableColumn> Drawn(this DataSets sets, int replicate = 1) =>
        sets.Draw(1, replicate, 1, 1).Single().Columns.ToDictionary(column => column.Name);

    public static JobRequest Request(int replicates) => new("model.cim", "", 1, replicates, []);

    public static Job StudyOf(string text, int replicates, params string[] fitted)
    {
        var pilot = PilotOf(text);
        return Study.Prepare(
            pilot,
            fitted.Length == 0
                ? [new("own", pilot.Model)]
                : [.. fitted.Select(other => new StudyFit(other, Compile(other)))],
            Request(replicates)
        );
    }

    public static StudySummary Summary(this Job job) =>
        StudySummary.Of(new Runner(1, (_, _) => { }, _ => { }).Run(job, Shard.Whole, [], CancellationToken.None));

    public static Performance Of(this FitPerformance fit, string label) =>
        Assert.Single(fit.Parameters, own => own.Parameter.Label() == label);
}
