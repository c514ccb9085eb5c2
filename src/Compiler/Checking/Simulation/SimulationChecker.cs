using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>Checks the design and the true values at each point of the study's grid.</summary>
/// <param name="areFormulasSound">
/// If not, a response or a cluster that seems unknown may stand in a faulty formula.
/// </param>
internal sealed class SimulationChecker(ModelIr model, Reporter reporter, bool areFormulasSound)
{
    public SimulationIr? Check(DesignSyntax? design, List<TruthSyntax> truths, StudySyntax? study)
    {
        if (design is null && truths.Count == 0 && study is null)
            return null;
        var checker = study is null ? null : new StudyChecker(study, reporter);
        var studyIr = checker?.Check(model.Method);
        var grid = checker?.Grid ?? new Grid(reporter);

        int errors = reporter.ErrorCount;
        List<ScenarioIr> scenarios = [];
        foreach (var point in grid.Points())
        {
            var (responses, clusters) = new TruthChecker(model, point, reporter, areFormulasSound).Check(truths);
            scenarios.Add(
                new(
                    point.Settings,
                    design is null ? null : new DesignChecker(design, point, reporter).Check(),
                    responses,
                    clusters
                )
            );

            // The same fault would show at every other point.
            if (reporter.ErrorCount > errors)
                break;
        }
        if (reporter.ErrorCount == 0)
            grid.ReportUnused();
        return new([.. scenarios], studyIr);
    }
}
