using System.Runtime.InteropServices;

namespace CondInf.Kernels;

/// <summary>LAPACK's routines in OpenBLAS. Its lower triangle by columns is our upper one by rows.</summary>
internal sealed unsafe class OpenBlas(string path)
{
    private readonly nint library = NativeLibrary.Load(path);

    /// <summary>The version, and the processor whose code it chose.</summary>
    public string Name =>
        $"{string.Join(' ', Text("openblas_get_config").Split(' ')[..2])} with its {Text("openblas_get_corename")} code";

    public void UseThreads(int threads) =>
        ((delegate* unmanaged<int, void>)Export("openblas_set_num_threads"))(threads);

    public void Factor(Square matrix) => Call("dpotrf_", matrix);

    public void Invert(Square factor) => Call("dpotri_", factor);

    private void Call(string routine, Square matrix)
    {
        byte triangle = (byte)'L';
        int order = matrix.Order,
            status;
        fixed (double* values = matrix.Values)
            ((delegate* unmanaged<byte*, int*, double*, int*, int*, nuint, void>)Export(routine))(
                &triangle,
                &order,
                values,
                &order,
                &status,
                1
            );
        if (status != 0)
            throw new InvalidOperationException($"{routine} gave the status {status}");
    }

    private string Text(string function) => Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)Export(function))())!;

    private nint Export(string name) => NativeLibrary.GetExport(library, name);
}
