namespace EqSim.Externals;

/// <summary>
/// Until it is disposed, it is told of the files on which models depend, on the thread that made it and on those started from there.
/// It may also keep models from files.
/// </summary>
public abstract class FileWatch : IDisposable
{
    private static readonly AsyncLocal<FileWatch?> Innermost = new();

    private readonly FileWatch? outer = Innermost.Value;

    protected FileWatch() => Innermost.Value = this;

    internal static FileWatch? Current => Innermost.Value;

    /// <summary>A model is about to read or to change a file.</summary>
    public abstract void NoteAccess(string path, bool changes);

    /// <summary>A model calls code that was built or loaded from a file.</summary>
    /// <param name="digest">The <see cref="FileDigest"/> of the file as it was then. A process keeps its code.</param>
    public abstract void NoteCode(string path, string digest);

    public void Dispose()
    {
        Innermost.Value = outer;
        GC.SuppressFinalize(this);
    }

    /// <summary>Notes an access, unless this watch or one around it objects. Then it gives the objection.</summary>
    internal string? Request(string path, bool changes)
    {
        for (FileWatch? watch = this; watch is not null; watch = watch.outer)
        {
            if (watch.ObjectionTo(path, changes) is { } objection)
            {
                return objection;
            }
        }

        NoteAccess(path, changes);
        return null;
    }

    /// <summary>Why a model may not read or change a file; null if it may. A model's own external code is not asked.</summary>
    protected virtual string? ObjectionTo(string path, bool changes) => null;
}
