using CondInf.Data;
using CondInf.Data.Cells;
using CondInf.Model.Ir;

namespace CondInf.Memory;

/// <summary>Values in memory that can become a column of a table.</summary>
internal abstract record ColumnSource(int Rows)
{
    public abstract Data.TableColumn Read(ColumnPlan plan, DataSettings settings, RowPlaces places);
}
