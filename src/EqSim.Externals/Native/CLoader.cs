#if NET
using System.Runtime.InteropServices;

namespace EqSim.Externals;

/// <summary>Brings a model's compiled C into the process.</summary>
internal static partial class CLoader
{
    // From dlfcn.h.
    private const int BindNow = 0x2;
    private const int DeepBind = 0x8;

    // From the ELF format for 64 bits.
    private const int FileTypeOffset = 16;
    private const int SegmentTableOffset = 32;
    private const int SegmentCountOffset = 56;
    private const int SegmentEntrySize = 56;
    private const byte SharedObject = 3;
    private const int ThreadLocalSegment = 7;

    // Code that is not position-independent holds addresses of 31 bits. The runtime leaves that range empty.
    private const long FirstFixedAddress = 0x1000_0000;
    private const long LastFixedAddress = 0x7000_0000;

    private static readonly Lock FixedGate = new();

    /// <summary>
    /// With glibc, a name is by default looked for in the process first, where the C library has such common ones as
    /// step and index. Here the model's own libraries come first.
    /// </summary>
    public static IntPtr Load(string path)
    {
        bool hasGlibc = OperatingSystem.IsLinux() && NativeLibrary.TryLoad("libdl.so.2", out _);
        IntPtr library = hasGlibc ? Open(path, BindNow | DeepBind) : IntPtr.Zero;

        // If that has failed, so does this, and tells why.
        return library != IntPtr.Zero ? library : NativeLibrary.Load(path);
    }

    /// <summary>
    /// A static library that was compiled without -fPIC can only be part of a program at a fixed address. So this links
    /// one, marks it as a shared object, and has the loader put it at that address. Null if any of that cannot be done.
    /// </summary>
    /// <param name="link">
    /// Links the model's code into that path, with some more words for the compiler, and tells whether it could.
    /// </param>
    public static IntPtr? TryLoadAtFixedAddress(string path, Func<string[], bool> link)
    {
        if (!OperatingSystem.IsLinux() || RuntimeInformation.ProcessArchitecture != Architecture.X64)
        {
            return null;
        }

        lock (FixedGate)
        {
            long address = FreeLowAddress();
            string placing = FormattableString.Invariant($"-Wl,-Ttext-segment=0x{address:x},--defsym=main=eqsim0_call");
            if (address > LastFixedAddress || !link(["-no-pie", "-rdynamic", placing]))
            {
                return null;
            }

            byte[] image = File.ReadAllBytes(path);
            if (HasThreadLocals(image))
            {
                return null;
            }

            image[FileTypeOffset] = SharedObject;
            File.WriteAllBytes(path, image);
            IntPtr library = NativeLibrary.Load(path);

            // A handle of glibc's points to how far the object lies from where it was linked for.
            return Marshal.ReadIntPtr(library) == IntPtr.Zero ? library : null;
        }
    }

    /// <summary>The first multiple of 16 MiB above all that is mapped in the low range.</summary>
    private static long FreeLowAddress()
    {
        const long Alignment = 1 << 24;
        long end = File.ReadLines("/proc/self/maps")
            .Select(line => Convert.ToUInt64(line.Split('-', ' ')[1], 16))
            .Where(address => address <= int.MaxValue)
            .Select(address => (long)address)
            .Append(FirstFixedAddress)
            .Max();
        return (end + Alignment - 1) / Alignment * Alignment;
    }

    // A program finds those at fixed offsets, which here belong to the host.
    private static bool HasThreadLocals(byte[] image)
    {
        int table = (int)BitConverter.ToInt64(image, SegmentTableOffset);
        return Enumerable
            .Range(0, BitConverter.ToUInt16(image, SegmentCountOffset))
            .Any(segment => BitConverter.ToInt32(image, table + (segment * SegmentEntrySize)) == ThreadLocalSegment);
    }

    [LibraryImport("libdl.so.2", EntryPoint = "dlopen", StringMarshalling = StringMarshalling.Utf8)]
    private static partial IntPtr Open(string path, int flags);
}
#endif
