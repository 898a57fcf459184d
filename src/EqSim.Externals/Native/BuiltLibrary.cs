#if NET
using System.Runtime.InteropServices;
using EqSim.Execution;

namespace EqSim.Externals;

/// <summary>
/// A model's C, built once in a process. Each run gets a copy of its own, so that its static variables start as they
/// are declared, whatever ran before or runs beside it.
/// </summary>
/// <param name="path">Null if it can be loaded only once, and so is shared.</param>
/// <param name="first">The copy that is loaded already. It stays, and with it the libraries that it needs.</param>
internal sealed class BuiltLibrary(string? path, IntPtr first, BuildInputs inputs)
{
    // About what a copy maps. It has the collector look for those of finished runs long before the system's mappings
    // run out.
    private const long CopySize = 1 << 20;

    private int runCount;

    public BuildInputs Inputs { get; } = inputs;

    public IntPtr For(FunctionContext run)
    {
        Dictionary<BuiltLibrary, SafeHandle> copies = ExternalMemory.Of(run).Libraries;
        if (!copies.TryGetValue(this, out SafeHandle? copy))
        {
            bool isFirst = Interlocked.Increment(ref runCount) == 1;
            copy = isFirst || path is null ? new LoadedCopy(first, isOwned: false) : LoadAgain(path);
            copies[this] = copy;
        }

        return copy.DangerousGetHandle();
    }

    // The loader gives the same library for the same file.
    private static LoadedCopy LoadAgain(string path)
    {
        string other = Path.ChangeExtension(path, $"{Guid.NewGuid():N}.so");
        File.Copy(path, other);
        try
        {
            var copy = new LoadedCopy(CLoader.Load(other), isOwned: true);
            GC.AddMemoryPressure(CopySize);
            return copy;
        }
        finally
        {
            File.Delete(other);
        }
    }

    /// <summary>Unloaded once nothing refers to its run.</summary>
    private sealed class LoadedCopy : SafeHandle
    {
        public LoadedCopy(IntPtr library, bool isOwned)
            : base(IntPtr.Zero, isOwned) => SetHandle(library);

        public override bool IsInvalid => handle == IntPtr.Zero;

        protected override bool ReleaseHandle()
        {
            NativeLibrary.Free(handle);
            GC.RemoveMemoryPressure(CopySize);
            return true;
        }
    }
}
#endif
