using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Simulation;

namespace CondInf.Reports.Studies;

internal static class StudyLabels
{
    public static string Of(IEnumerable<SettingIr> settings) =>
        string.Join(", ", settings.Select(setting => $"{setting.Name} = {Phrases.Number(setting.Value)}"));

    public static string Of(FitPerformance fit) => fit.Settings.IsEmpty ? fit.Name : $"{Of(fit.Settings)}, {fit.Name}";

    /// <summary>As CSV and JSON have it.</summary>
    public static string Word(Enum value) =>
        System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());
}
