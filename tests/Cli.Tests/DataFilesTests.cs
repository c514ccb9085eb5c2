using System.Text.Json.Nodes;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

/// <summary>What the readers find in a file, followed through to the fit and what it prints.</summary>
public sealed class DataFilesTests : IDisposable
{
    private const string Model = "response weight ~ diet + day + dose + (1 | animal)\n";

    private static readonly string Diets = File.ReadAllText(Fixture("diets.csv"));

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("diets.xlsx", "Weights")]
    [InlineData("diets.parquet", null)]
    [InlineData("diets.sav", null)]
    [InlineData("diets.dta", null)]
    [InlineData("diets.rds", null)]
    public void One_data_set_gives_the_same_fit_in_every_format(string file, string? sheet)
    {
        JsonObject fit = Json(Model, Fixture(file));
        Assert.Equal(sheet, (string?)fit["sheet"]);
        fit["sheet"] = null;
        Assert.Equal(Json(Model, Fixture("diets.csv")).ToJsonString(), fit.ToJsonString());
    }

    [Theory]
    [InlineData("fit", "32 rows of sheet `Weights`", "reference level: `control` of `diet`")]
    [InlineData(
        "report",
        "of sheet <code>Weights</code>",
        "Reference level: <code>control</code> of <code>diet</code>"
    )]
    public void The_sheet_and_the_reference_are_named(string command, string sheet, string reference)
    {
        string page = folder.PathOf("report.html");
        string[] target = command == "report" ? ["-o", page] : [];
        string output = Run([command, folder.Save("m.cim", Model), "--data", Fixture("diets.xlsx"), .. target]).Output;
        output = command == "report" ? File.ReadAllText(page) : output;
        Assert.Contains(sheet, output);
        Assert.Contains(reference, output);
    }

    [Theory]
    [InlineData("factor diet reference \"low fat\"\n" + Model, """[{"factor":"diet","level":"low fat"}]""")]
    [InlineData("response weight ~ 0 + diet + (1 | animal)", "[]")]
    public void Only_contrasts_have_a_reference(string model, string references) =>
        Assert.Equal(references, Json(model, Fixture("diets.sav"))["responses"]![0]!["references"]!.ToJsonString());

    [Fact]
    public void Labelled_numbers_answer_to_their_labels_and_their_codes()
    {
        JsonObject fit = Json(
            "where diet != \"control\"\nwhere diet != 3\nresponse weight ~ dose + (1 | animal)",
            Fixture("diets.dta")
        );
        Assert.Equal(11, (int)fit["selected_rows"]!);
        Assert.Equal(
            2,
            Json("response weight ~ I(diet + 0) + (1 | animal)", Fixture("diets.dta"))["responses"]![0]!["fixed"]!
                .AsArray()
                .Count
        );
    }

    [Theory]
    [InlineData("A02", "n/a", "animal", "CIM2025", 0)]
    [InlineData("high fat", "n/a", "diet", "CIM2025", 0)]
    [InlineData("A02", "#REF!", "animal", "CIM2011", 1)]
    [InlineData("high fat", "#REF!", "diet", "CIM2011", 1)]
    public void A_placeholder_does_not_become_a_level(
        string label,
        string placeholder,
        string column,
        string code,
        int statusIfDeclared
    )
    {
        string data = folder.Save("d.csv", Diets.Replace(label, placeholder));
        (int status, _, string error) = Run("fit", folder.Save("m.cim", Model), "--data", data);
        Assert.Equal(1, status);
        Assert.Matches($@"{code}: .*row \d+ \(line \d+\), column `{column}`", error);
        Assert.Equal(
            statusIfDeclared,
            Run("fit", folder.Save("m.cim", $"factor {column}\n{Model}"), "--data", data).Status
        );
    }

    [Theory]
    [InlineData(Model, "45355,1", "`day` holds a number, where the fit had a date")]
    [InlineData(Model, "2024-03-04,01:30:00", "`dose` holds a time, where the fit had a number")]
    [InlineData(Model, "2024-03-04,TRUE", "`dose` holds a logical")]
    [InlineData("let weeks = day / 7\nresponse weight ~ weeks + (1 | animal)", "45355,1", "`day` holds a number")]
    public void New_rows_must_have_the_kinds_of_the_fit(string model, string values, string message)
    {
        string saved = folder.PathOf("fit");
        Assert.Equal(0, Run("fit", folder.Save("m.cim", model), "--data", Fixture("diets.csv"), "--out", saved).Status);
        (int Status, string Output, string Error) Predict(string cells) =>
            Run("predict", saved, folder.Save("rows.csv", $"animal,diet,day,dose\nA01,control,{cells}\n"));
        Assert.Equal(1, Predict(values).Status);
        Assert.Contains(message, Predict(values).Error);
        Assert.Equal(0, Predict("2024-03-04,1").Status);
        Assert.Equal(0, Predict("NA,1").Status);
    }

    [Fact]
    public void A_fit_saved_without_its_kinds_has_those_of_its_fixed_part()
    {
        string old = Repository.PathOf("tests", "Cli.Tests", "Answers", "version1.json");
        Assert.Contains(
            "CIM2034",
            Run("predict", old, folder.Save("rows.csv", "Days,Subject\n2024-03-04,308\n")).Error
        );
    }

    [Theory]
    [InlineData("-ve", "+ve", "'=x", "-ve", "'-ve")]
    [InlineData("'01", "'02", "''-1", "01", "'01")]
    [InlineData("'NA", "'ZA", "'ZW", "NA", "'NA")]
    public void Simulated_data_reads_back_with_its_labels(
        string first,
        string second,
        string third,
        string reference,
        string written
    )
    {
        string data = folder.Save(
            "d.csv",
            Diets.Replace("control", first).Replace("high fat", second).Replace("low fat", third)
        );
        string simulated = folder.PathOf("simulated.csv");
        Assert.Equal(0, Run("simulate", folder.Save("m.cim", Model), "--data", data, "-o", simulated).Status);
        Assert.Contains($",{written},", File.ReadAllText(simulated));
        string[] Terms(string file) =>
            [
                .. Json($"factor diet reference \"{reference}\"\n{Model}", file)["responses"]![0]!["fixed"]!
                    .AsArray()
                    .Select(term => (string)term!["term"]!),
            ];
        Assert.Equal(Terms(data), Terms(simulated));
    }

    private static string Fixture(string name) => Repository.PathOf("tests", "Data.Tests", "Files", name);

    private JsonObject Json(string model, string data)
    {
        (int status, string output, string error) = Run(
            "fit",
            folder.Save("m.cim", model),
            "--data",
            data,
            "--format",
            "json"
        );
        Assert.True(status == 0, error);
        JsonObject fit = JsonNode.Parse(output)!.AsObject();
        fit.Remove("timings");
        return fit;
    }
}
