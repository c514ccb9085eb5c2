using CondInf.Data;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;

namespace CondInf;

/// <summary>The rows to fit or to predict: a file, or columns in memory. They are read when they are needed.</summary>
public sealed class DataRows
{
    private readonly Func<ModelIr, ColumnRequest, int, Table> read;

    private DataRows(Func<ModelIr, ColumnRequest, int, Table> read) => this.read = read;

    /// <summary>A file in any format that <c>cimc</c> reads, with the settings of the model's <c>data</c>.</summary>
    public static DataRows FromFile(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new((model, request, threads) => ModelData.Read(model, path, request, threads));
    }

    /// <summary>Columns by name. Those that the model uses must have one length, and the others are ignored.</summary>
    public static DataRows FromColumns(IReadOnlyDictionary<string, Column> columns)
    {
        ArgumentNullException.ThrowIfNull(columns);
        return new((model, request, _) => MemoryTable.Of(model, request, columns));
    }

    /// <param name="rows">Counts even if the model reads no column, as a prediction from an intercept does.</param>
    internal static DataRows FromFrame(IReadOnlyDictionary<string, Column> columns, int rows, string name) =>
        new((model, request, _) => MemoryTable.Of(model, request, columns, name, rows));

    /// <param name="table">Already read for the model.</param>
    internal static DataRows FromTable(Table table) => new((_, _, _) => table);

    internal Table Read(ModelIr model, int threads) => read(model, DesignBuilder.ColumnsOf(model), threads);

    internal Table Read(ModelIr model, ColumnRequest request, int threads) => read(model, request, threads);
}
