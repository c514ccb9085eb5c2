using CondInf.Data;
using CondInf.Data.Reshaping;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;

namespace CondInf.Runtime.Design;

/// <summary>The two steps from a model's data file to its design.</summary>
internal static class ModelData
{
    /// <summary>The columns that the model uses, read with the settings of its <c>data</c> statement.</summary>
    public static Table Read(ModelIr model, string path, int threads) =>
        Read(model, path, DesignBuilder.ColumnsOf(model), threads);

    /// <summary>Some columns, in the shape that the model gives its data.</summary>
    public static Table Read(ModelIr model, string path, ColumnRequest request, int threads) =>
        LongTable.Read(model.Reshape, request, wide => TableReader.Read(path, model.DataSettings, wide, threads));

    /// <summary>Its warnings start with the compiler's.</summary>
    public static ModelDesign Design(CompiledModel model, Table table)
    {
        var design = DesignBuilder.Build(model.Ir, table);
        return design with { Warnings = [.. model.Warnings, .. design.Warnings] };
    }
}
