using System.Security.Cryptography;
using System.Text;
using Treadle.Contracts;
using Treadle.Contracts.Hashing;
using Treadle.Hashing;

[assembly: Suite("hashing", typeof(DigestCases))]

namespace Treadle.Contracts.Hashing;

public sealed class DigestCases
{
    private const string TwoBlocks = "abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq";

    [Kernel]
    private static byte[] Md5InKernel(ReadOnlySpan<byte> bytes) => Md5.HashData(bytes);

    public void Md5_gives_the_vectors_of_RFC_1321()
    {
        (string Text, string Hex)[] vectors =
        [
            ("", "d41d8cd98f00b204e9800998ecf8427e"),
            ("a", "0cc175b9c0f1b6a831c399e269772661"),
            ("abc", "900150983cd24fb0d6963f7d28e17f72"),
            ("message digest", "f96b697d7cb7938d525a2f31aaf161d0"),
            ("abcdefghijklmnopqrstuvwxyz", "c3fcd3d76192e4007dfb496cca67e13b"),
            ("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789", "d174ab98d277d9f5a5611c2c9f419d9f"),
            (string.Concat(Enumerable.Repeat("1234567890", 8)), "57edf4a22be3c955ac49da2e2107b67a"),
        ];
        CheckVectors(HashKind.Md5, vectors);
        Check.Equal(vectors[2].Hex, Convert.ToHexStringLower(Md5InKernel("abc"u8)));
    }

    public void Sha1_gives_the_vectors_of_FIPS_180() =>
        CheckVectors(
            HashKind.Sha1,
            [
                ("", "da39a3ee5e6b4b0d3255bfef95601890afd80709"),
                ("abc", "a9993e364706816aba3e25717850c26c9cd0d89d"),
                (TwoBlocks, "84983e441c3bd26ebaae4aa1f95129e5e54670f1"),
                (new('a', 1_000_000), "34aa973cd4c4daa4f61eeb2bdbad27316534016f"),
            ]
        );

    public void Sha256_gives_the_vectors_of_FIPS_180() =>
        CheckVectors(
            HashKind.Sha256,
            [
                ("", "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"),
                ("abc", "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"),
                (TwoBlocks, "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1"),
                (new('a', 1_000_000), "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0"),
            ]
        );

    /// <summary>On the desktop the constant is checked against .NET's MD5, and in a browser against ours.</summary>
    public void Md5_is_the_same_as_on_the_desktop() =>
        Check.Equal(
            "b94bc081239394acc5d7747ddb899324",
            Convert.ToHexStringLower(
                SHA256.HashData([.. Ragged().SelectMany(bytes => Samples.Expected(HashKind.Md5, bytes).ToArray())])
            )[..32]
        );

    public void Every_length_and_split_agrees_with_dotnet()
    {
        var random = new Random(180);
        foreach (HashKind kind in Samples.Kinds)
        {
            var hasher = new Hasher(kind);
            foreach (byte[] bytes in Ragged())
            {
                Digest expected = Samples.Expected(kind, bytes);
                Check.Equal(expected, OneShot(kind, bytes));
                hasher.Reset();
                for (int at = 0, count; at < bytes.Length; at += count)
                {
                    hasher.Append(
                        bytes.AsSpan(at, count = random.Next(Math.Min(bytes.Length - at, 1 << random.Next(4, 16)) + 1))
                    );
                    hasher = random.Next(8) == 0 ? Hasher.Restore(hasher.Save()) : hasher;
                }

                Check.Equal((expected, bytes.LongLength), (hasher.GetDigest(), hasher.Length));
            }
        }
    }

    public void Lanes_agree_with_dotnet_at_every_width()
    {
        byte[][] all = Ragged();
        foreach (HashKind kind in Samples.Kinds)
        {
            Digest[] expected = Array.ConvertAll(all, bytes => Samples.Expected(kind, bytes));
            foreach (int count in Enumerable.Range(0, 35).Append(all.Length))
            {
                Check.SequenceEqual(expected[^count..], Many(kind, all[^count..]));
            }
        }
    }

    public void A_digest_has_the_forms_that_servers_expect()
    {
        var digest = new Digest(HashKind.Md5, Md5.HashData("abc"u8));
        Check.Equal(
            ("900150983cd24fb0", "3cd24fb0d6963f7d", "kAFQmDzST7DWlj99KOF/cg=="),
            (digest.ToFirst16(), digest.ToMiddle16(), digest.ToBase64())
        );
        digest.ToArray()[0]++;
        Check.True(digest == Md5.HashMany("abc"u8.ToArray())[0] && digest != Md5.HashMany("abd"u8.ToArray())[0]);
        Check.Equal(1, new HashSet<Digest> { digest, new(HashKind.Md5, digest.Bytes) }.Count);
    }

    public void A_HashAlgorithm_can_be_reused_and_fed_by_a_CryptoStream()
    {
        byte[] bytes = Samples.Bytes(10_001);
        foreach (
            (HashKind kind, HashAlgorithm algorithm) in Samples.Kinds.Zip<HashKind, HashAlgorithm>([
                Md5.Create(),
                Sha1.Create(),
                Sha256.Create(),
            ])
        )
        {
            byte[] expected = Samples.Expected(kind, bytes).ToArray();
            Check.Equal(8 * expected.Length, algorithm.HashSize);
            Check.SequenceEqual(expected, algorithm.ComputeHash(bytes));
            Check.SequenceEqual(expected, algorithm.ComputeHash(new MemoryStream(bytes)));
            using (var stream = new CryptoStream(Stream.Null, algorithm, CryptoStreamMode.Write))
            {
                stream.Write(bytes, 0, 77);
                stream.Write(bytes, 77, bytes.Length - 77);
            }

            Check.SequenceEqual(expected, algorithm.Hash!);
            algorithm.Dispose();
        }
    }

    /// <summary>Users keep these in storage, so this one must be read for good.</summary>
    public void A_state_saved_in_version_1_resumes()
    {
        const string Saved = "VFJESAEAAQAAAAAAAAABI0VniavN7/7cuph2VDIQYfkkeUf66SwA";
        var hasher = Hasher.Restore(Convert.FromBase64String(Saved));
        Check.Equal(Saved, Convert.ToBase64String(hasher.Save()));
        Check.Equal("0cc175b9c0f1b6a831c399e269772661", hasher.GetDigest().ToString());
        hasher.Append("bc"u8);
        Check.Equal("900150983cd24fb0d6963f7d28e17f72", hasher.GetDigest().ToString());
    }

    public void A_damaged_state_is_refused()
    {
        var hasher = new Hasher(HashKind.Sha1);
        hasher.Append(Samples.Bytes(70));
        byte[] saved = hasher.Save();
        for (int i = 0; i < saved.Length; i++)
        {
            byte[] damaged = [.. saved];
            damaged[i] ^= (byte)(1 << (i % 8));
            Check.Throws<InvalidDataException>(() => Hasher.Restore(damaged));
            Check.Throws<InvalidDataException>(() => Hasher.Restore(saved.AsSpan(0, i)));
        }

        Check.Throws<InvalidDataException>(() => Hasher.Restore([.. saved, 0]));
        saved[4] = 2;
        Check.Contains("version 2", Check.Throws<InvalidDataException>(() => Hasher.Restore(saved)).Message);
    }

    public void Bad_arguments_are_refused()
    {
        Check.Throws<ArgumentException>(() => Sha256.HashData([], new byte[31]));
        Check.Throws<ArgumentNullException>(() => Md5.HashData((byte[])null!));
        Check.Contains("Input 1", Check.Throws<ArgumentException>(() => Md5.HashMany([], null!)).Message);
        Check.Throws<ArgumentOutOfRangeException>(() => _ = new Hasher((HashKind)3));
        Check.Throws<ArgumentException>(() => _ = new Digest(HashKind.Sha1, new byte[16]));
    }

    /// <summary>Every length up to five blocks, and then some of any length.</summary>
    private static byte[][] Ragged()
    {
        var random = new Random(4);
        return [.. Enumerable.Range(0, 360).Select(i => Samples.Bytes(i <= 320 ? i : random.Next(40_000), i))];
    }

    private static Digest OneShot(HashKind kind, byte[] bytes) =>
        new(
            kind,
            kind == HashKind.Md5 ? Md5.HashData(bytes)
                : kind == HashKind.Sha1 ? Sha1.HashData(bytes)
                : Sha256.HashData(bytes)
        );

    private static Digest[] Many(HashKind kind, byte[][] all) =>
        kind == HashKind.Md5 ? Md5.HashMany(all)
        : kind == HashKind.Sha1 ? Sha1.HashMany(all)
        : Sha256.HashMany(all);

    private static void CheckVectors(HashKind kind, (string Text, string Hex)[] vectors)
    {
        byte[][] inputs = Array.ConvertAll(vectors, vector => Encoding.ASCII.GetBytes(vector.Text));
        Check.SequenceEqual(
            vectors.Select(vector => vector.Hex),
            inputs.Select(bytes => OneShot(kind, bytes).ToString())
        );
        Check.SequenceEqual(
            vectors.Select(vector => vector.Hex),
            Many(kind, inputs).Select(digest => digest.ToString())
        );
    }
}
