using ParquetSharp;
using ParquetSharp.IO;

namespace CondInf.Data.Tests;

/// <summary>Writes Parquet files with Apache's own library.</summary>
internal static class ParquetFiles
{
    public static byte[] Write(
        Func<WriterPropertiesBuilder, WriterPropertiesBuilder> options,
        int rowGroups,
        params Given[] columns
    )
    {
        var file = new MemoryStream();
        using (var builder = new WriterPropertiesBuilder())
        using (WriterProperties properties = options(builder).Build())
        using (var output = new ManagedOutputStream(file, leaveOpen: true))
        using (var writer = new ParquetFileWriter(output, [.. columns.Select(column => column.Column)], properties))
        {
            for (int group = 0; group < rowGroups; group++)
            {
                using RowGroupWriter rows = writer.AppendRowGroup();
                foreach (Given column in columns)
                    column.Write(rows);
            }
            writer.Close();
        }
        return file.ToArray();
    }

    public static byte[] Write(params Given[] columns) => Write(options => options, 1, columns);

    /// <summary>With the schema that R and pandas also store.</summary>
    public static byte[] WriteArrow(params (string Name, Apache.Arrow.IArrowArray Values)[] columns)
    {
        var schema = new Apache.Arrow.Schema(
            columns.Select(column => new Apache.Arrow.Field(column.Name, column.Values.Data.DataType, nullable: true)),
            null
        );
        var file = new MemoryStream();
        using (var builder = new ParquetSharp.Arrow.ArrowWriterPropertiesBuilder())
        using (ParquetSharp.Arrow.ArrowWriterProperties properties = builder.StoreSchema().Build())
        using (var writer = new ParquetSharp.Arrow.FileWriter(file, schema, null, properties, leaveOpen: true))
        {
            writer.WriteRecordBatch(
                new Apache.Arrow.RecordBatch(schema, columns.Select(column => column.Values), columns[0].Values.Length)
            );
            writer.Close();
        }
        return file.ToArray();
    }

    public static Given Of<T>(string name, T[] values, LogicalType? type = null) =>
        new(new Column<T>(name, type), rows =>
        {
            using LogicalColumnWriter<T> writer = rows.NextColumn().LogicalWriter<T>();
            writer.WriteBatch(values);
        });

    internal sealed record Given(Column Column, Action<RowGroupWriter> Write);
}
