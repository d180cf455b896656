// Made by `bench/fit-order.ts count`: the files that have each name after a dot, of 100 in each of 27 packages.

export const ATTRIBUTE_COUNTS = `append:995 join:775 get:744 items:597 name:558 format:496 split:495 startswith:491 pop:483
  update:404 replace:368 write:349 strip:348 value:348 lower:341 copy:302 extend:298 add:280
  read:269 values:267 close:262 decode:236 endswith:235 encode:233 keys:231 parent:221 type:212
  args:201 setdefault:191 splitlines:184 rstrip:183 remove:171 group:161 match:153 mark:151
  insert:146 info:143 cast:143 index:143 lineno:143 mode:136 assertEqual:131 size:129 lstrip:124
  children:121 upper:120 array:119 shape:116 parametrize:116 getvalue:116 debug:115 count:112
  clear:110 raises:108 seek:106 start:104 data:98 path:97 flush:94 open:90 find:88 filename:88
  sort:88 func:86 load:85 arange:85 body:84 exists:82 config:80 dtype:79 version:79 search:77
  key:76 astype:75 max:75 parse:74 tell:72 setter:71 random:69 assertRaises:69 set:68 line:68
  register:68 fail:67 as_string:66 assertTrue:66 message:66 readline:66 end:66 sub:63 fp:63
  is_dir:63 prefix:63 asarray:63 node:62 nan:62 tokens:62 options:61 headers:61 zeros:61 min:61
  all:61 verbose:61 default:61 error:60 errno:60 stream:59 width:58 sum:58 resolve:58 test:58
  s:58 float64:57 closed:57 reshape:56 names:56 warning:56 partition:54 context:54 parameters:54
  scope:53 visit:53 depth:53 obj:53 rsplit:53 tile:52 fileno:52 target:52 title:52 map:51 root:51
  columns:50 indent:50 push:50 transform:50 figure:50 ones:50 empty:49 groups:49 pos:49
  reverse:48 stop:48 warn:47 required:46 assertIn:46 file:46 content:45 current:45 code:45
  encoding:45 column:45 src:45 sep:44 intersection:44 assertFalse:44 param:44 host:44 expr:44
  kind:43 level:43 connect:43 color:43 leaves:42 params:42 draw:42 buffer:42 port:42 compile:41
  suffix:41 ndarray:41 left:40 id:40 msg:40 check:40 locals:40 comment:40 rcParams:39 randn:39
  mean:39 pattern:39 alias:39 result:39 union:38 kwargs:38 execute:38 length:38 targets:38
  parse_args:38 filter:38 ctx:38 text:37 state:37 f_globals:37 description:37 errors:37 skip:36
  is_file:36 query:36 scheme:36 option:36 isdigit:36 run:36 readlines:36 is_comment:35 save:35
  frame:35 deprecated:35 height:35 fixture:35 first:35 keywords:35 env:34 axes:34 ravel:34 url:34
  charset:34 any:34 infer:34 nodes:34 assertIsInstance:34 right:33 bind:33 status:33 float32:33
  difference:32 tobytes:32 step:32 abs:32 hexdigest:32 newline:32 new:32 call:31 unique:31
  convert:31 ndim:31 attrname:31 warns:31 fromkeys:31 x:31 metadata:31 stack:31 exception:31
  add_argument:31 qname:31 from_iterable:31 linspace:30 raw:30 failed:30 module:30 f_locals:30
  col_offset:30 label:30 getattr:30 help:30 inf:30 canvas:30 offset:30 command:30 int64:30
  dump:30 is_async:29 elts:29 validate:29 subplots:29 callback:29 popleft:29 extra:29 plot:28
  sections:28 text_type:28 st_mode:28 log:28 rand:28 tzinfo:28 year:28 where:28 location:27
  sqrt:27 directory:27 randint:27 arguments:27 iterdir:27 defaults:27 utc:27 isatty:27
  issubset:27 reset:27 month:27 lines:27 table:27 wait:27 cache:26 arg:26 pluginmanager:26
  process:26 xfail:26 st_mtime:26 returncode:26 dot:26 source:26 day:26 string_types:26
  capitalize:26 groupdict:26 y:25 hour:25 mkdir:25 status_code:25 lookup:25 stdout:25 block:25
  date:25 concat:25 token:25 second:25 addoption:25 assertIsNone:24 c:24 attrs:24 const:24
  iter:24 protocol:24 minute:24 send:24 parents:24 core:24 style:24 exit:24 ops:24 method:24
  section:23 restore:23 getoption:23 newaxis:23 files:23 generic_visit:23 iloc:23 concatenate:23
  op:23 select:23 frozen:23 loader:23 isidentifier:23 loads:23 session:22 clone:22 expect:22
  setLevel:22 fill:22 next_sibling:22 timeout:22 time:22 install:22 bbox:22 statement:22
  rpartition:22 mro:22 last:22 merge:22 co_filename:22 disable:21 stat:21 full:21 dest:21
  testing:21 patch:21 filters:21 attr:21 difference_update:21 tag:21 importorskip:21 flags:21
  set_xlim:21 int32:21 unwrap:21 quiet:21 tolist:21 pi:21 main:20 getitem:20 opts:20 dispatch:20
  diff:20 discard:20 unregister:20 power:20 communicate:20 repeat:20 scale:20 set_ylim:20
  getinfo:19 client:19 cls:19 isdir:19 app:19 show:19 globals:19 dict:19 json:19 lock:19
  ignore:19 get_children:19 microsecond:19 is_string:19 decorators:19 changed:19 parts:19
  annotation:19 add_subplot:18 contains:18 rfind:18 regex:18 sin:18 release:18 writelines:18
  vstack:18 is_boolean:18 detach:18 err:18 addHandler:18 symbol:18 request:18 uint8:18
  makedirs:18 connection:18 with_traceback:18 get_all:18 isnan:18 le:18 ge:18 cancel:18 loc:18
  rules:18 take:18 filterwarnings:18 create:17 chain:17 relative_to:17 isfile:17 find_all:17
  user:17 hstack:17 skipped:17 cwd:17 major:17 lt:17 gt:17 popitem:17 template:17 translate:17
  password:17 urlopen:17 timestamp:17 indices:16 formatter:16 factor:16 handlers:16 marker:16
  prepare:16 format_help:16 mapping:16 listdir:16 object:16 default_factory:16 readable:16
  mktemp:16 expandtabs:16 get_default:16 now:16 manager:16 reason:16 get_data:16 repr:16
  comments:16 isalnum:16 st_size:16 factory:16 case_sensitive:16 findall:16 apply:16 pack:16
  socket:16 write_text:16 handle:16 shutdown:16 f_back:15 hidden:15 exp:15 strict:15 score:15
  finish:15 uniform:15 ljust:15 normal:15 basename:15 cos:15 flat:15 schema:15 put:15
  isoformat:15`;

export const MODULE_COUNTS: ReadonlyMap<string, string> = new Map([
  ["abc", `abstractmethod:26 ABC:15 ABCMeta:11 abstractproperty:3`],
  [
    "argparse",
    `ArgumentParser:27 Namespace:14 SUPPRESS:9 RawDescriptionHelpFormatter:6 Action:6
  ArgumentTypeError:4`,
  ],
  ["array", `array:17`],
  [
    "ast",
    `parse:25 Str:15 AST:14 Name:12 Expr:10 Tuple:10 expr:9 NameConstant:9 Num:9 Assign:8
  Attribute:8 Call:8 NodeVisitor:7 FunctionDef:7 Constant:6 Delete:6`,
  ],
  ["asyncio", `new_event_loop:9 ensure_future:6 get_running_loop:5 sleep:2 CancelledError:1`],
  ["atexit", `register:10`],
  ["base64", `b64decode:13 b64encode:8 urlsafe_b64encode:5 encodebytes:1 decodebytes:1`],
  ["binascii", `hexlify:4 a2b_base64:2 unhexlify:1`],
  ["builtins", `open:2`],
  ["bz2", `BZ2File:4`],
  ["cProfile", `Profile:1`],
  ["calendar", `timegm:4`],
  ["cgi", `parse_header:1`],
  ["code", `InteractiveInterpreter:3`],
  [
    "codecs",
    `lookup:12 open:10 decode:5 BOM_UTF8:5 register_error:3 encode:3 BOM_UTF16_BE:3 getwriter:2
  StreamReader:1 getreader:1 register:1 getdecoder:1 CodecInfo:1 StreamWriter:1
  lookup_error:1`,
  ],
  ["collections", `defaultdict:23 namedtuple:17 deque:13 abc:11 OrderedDict:7 UserDict:4 Counter:3`],
  ["concurrent", `futures:5`],
  ["configparser", `ConfigParser:10 Error:2`],
  ["contextlib", `contextmanager:53 suppress:22 closing:2 ExitStack:2 nullcontext:1`],
  ["copy", `copy:42 deepcopy:24`],
  ["copyreg", `dispatch_table:4`],
  ["csv", `reader:2 writer:2 register_dialect:1 excel:1`],
  [
    "ctypes",
    `create_string_buffer:6 byref:6 c_char_p:4 CDLL:4 POINTER:4 c_char:4 c_void_p:4 c_int:3 cast:3
  windll:1`,
  ],
  ["dataclasses", `dataclass:12 fields:7 is_dataclass:5 field:4`],
  [
    "datetime",
    `datetime:31 date:25 timedelta:15 time:15 fromtimestamp:4 utcfromtimestamp:3 timezone:3 now:2
  combine:1 today:1 tzinfo:1 strptime:1`,
  ],
  ["decimal", `Decimal:7 InvalidOperation:2`],
  ["difflib", `unified_diff:17 SequenceMatcher:5 ndiff:2`],
  ["doctest", `testmod:12 DocTestFinder:4 DocTestSuite:3 ELLIPSIS:2`],
  ["email", `utils:9 message_from_string:4 parser:1 message:1`],
  ["enum", `Enum:24 auto:14 IntEnum:2`],
  [
    "errno",
    `EEXIST:20 EPIPE:20 EACCES:13 ENOENT:10 EAGAIN:7 EBADF:6 EPERM:5 ECONNRESET:5 EINTR:5 ESRCH:4
  ENOTDIR:4 EINVAL:4 ENOSYS:4 EWOULDBLOCK:4 EADDRINUSE:3 EXDEV:3`,
  ],
  ["fnmatch", `fnmatch:13 filter:10 translate:1`],
  ["functools", `partial:46 wraps:29 lru_cache:19 reduce:6 total_ordering:3`],
  ["gc", `collect:14 get_objects:3 get_referents:1 get_referrers:1`],
  ["getopt", `getopt:4 error:4`],
  ["getpass", `getpass:8 getuser:5`],
  ["glob", `glob:7 iglob:5`],
  ["grp", `getgrnam:5 getgrgid:4`],
  ["gzip", `GzipFile:4 open:2`],
  ["hashlib", `sha256:8 sha1:7 new:6 md5:4 sha512:2`],
  ["hmac", `new:6 compare_digest:3`],
  ["html", `entities:3 escape:2`],
  ["http", `client:2`],
  ["imp", `load_source:2`],
  ["importlib", `util:17 machinery:10 import_module:8`],
  [
    "inspect",
    `signature:18 isclass:17 isfunction:15 cleandoc:12 getfile:10 isgeneratorfunction:9 getmembers:9
  currentframe:9 ismethod:8 iscoroutinefunction:6 getsourcelines:6 getdoc:5 isbuiltin:5
  getinnerframes:5 ismethoddescriptor:4 getsource:3`,
  ],
  [
    "io",
    `BytesIO:62 TextIOWrapper:40 open:23 StringIO:17 UnsupportedOperation:17 BufferedWriter:16
  BufferedReader:15 RawIOBase:15 IOBase:14 DEFAULT_BUFFER_SIZE:9 BufferedIOBase:3`,
  ],
  ["ipaddress", `ip_address:5`],
  [
    "itertools",
    `chain:63 product:15 islice:15 count:9 groupby:5 cycle:5 tee:4 starmap:3 repeat:2 combinations:2
  filterfalse:2 zip_longest:2 permutations:1 dropwhile:1`,
  ],
  ["json", `dumps:49 loads:29 load:5 dump:2 JSONEncoder:1`],
  ["keyword", `iskeyword:12`],
  ["linecache", `getlines:4 getline:3`],
  ["locale", `getpreferredencoding:9 setlocale:2 LC_ALL:2 Error:1 getlocale:1`],
  [
    "logging",
    `getLogger:170 StreamHandler:19 DEBUG:16 Formatter:10 INFO:9 ERROR:9 warning:8 Logger:7
  CRITICAL:7 basicConfig:7 NOTSET:5 WARNING:5 FileHandler:5 debug:4 error:4
  WARN:4`,
  ],
  ["lzma", `LZMAFile:3`],
  ["marshal", `load:7`],
  [
    "math",
    `ceil:24 floor:14 cos:12 isnan:8 inf:7 isinf:6 sin:5 radians:5 pi:4 sqrt:4 atan2:3 log:3 log10:2
  isclose:2 tan:1 copysign:1`,
  ],
  ["mimetypes", `guess_type:15 types_map:1`],
  ["mmap", `mmap:4 ACCESS_READ:4`],
  ["msvcrt", `get_osfhandle:11 setmode:4`],
  ["multiprocessing", `cpu_count:5`],
  ["numbers", `Number:5 Integral:4`],
  ["opcode", `opmap:2`],
  [
    "operator",
    `ge:24 le:24 gt:24 lt:24 eq:20 ne:17 add:16 mul:13 sub:13 truediv:12 attrgetter:12 pos:12 neg:12
  floordiv:12 mod:12 pow:9`,
  ],
  ["optparse", `OptionParser:4`],
  [
    "os",
    `path:194 environ:147 name:63 getcwd:55 PathLike:54 stat:40 chdir:37 listdir:36 remove:32
  close:32 unlink:32 makedirs:31 walk:31 fsdecode:30 getpid:28 sep:25`,
  ],
  [
    "os.path",
    `join:137 dirname:95 exists:86 basename:70 abspath:68 isdir:60 splitext:57 isfile:48
  expanduser:41 sep:35 normpath:27 realpath:19 split:17 getmtime:14 expandvars:14
  normcase:13`,
  ],
  ["pathlib", `Path:19`],
  ["pdb", `set_trace:3 Pdb:2`],
  ["pickle", `dumps:22 loads:18 dump:16 load:16 PicklingError:7 HIGHEST_PROTOCOL:5 DEFAULT_PROTOCOL:3`],
  ["pkgutil", `iter_modules:4 walk_packages:1`],
  [
    "platform",
    `python_implementation:14 system:14 machine:7 mac_ver:5 platform:5 python_version:3 startswith:2
  lower:2`,
  ],
  ["posixpath", `join:11 normpath:6 sep:3`],
  ["pprint", `pformat:15 PrettyPrinter:2 pprint:1`],
  ["pstats", `Stats:1`],
  ["pwd", `getpwuid:8 getpwnam:5`],
  ["queue", `Queue:6`],
  [
    "random",
    `choice:8 randint:5 RandomState:3 random:2 Random:2 randn:2 sample:2 shuffle:1
  seed:1`,
  ],
  [
    "re",
    `compile:239 match:88 sub:78 search:51 IGNORECASE:43 escape:43 VERBOSE:33 split:26 error:19
  DOTALL:17 findall:14 I:13 Pattern:13 ASCII:12 UNICODE:10 MULTILINE:10`,
  ],
  ["resource", `getrlimit:2 RLIMIT_NOFILE:2`],
  ["runpy", `run_module:2`],
  ["select", `select:3`],
  ["shlex", `split:14 shlex:7`],
  [
    "shutil",
    `rmtree:40 get_terminal_size:14 move:7 which:7 copy2:6 copy:6 copyfile:6 copymode:5 copytree:3
  copystat:3 copyfileobj:2`,
  ],
  [
    "signal",
    `SIGTERM:13 SIGINT:9 signal:7 SIG_IGN:3 SIG_DFL:2 SIGKILL:2 getsignal:2 SIGUSR1:1
  set_wakeup_fd:1`,
  ],
  [
    "socket",
    `socket:11 error:10 AF_INET:9 SOCK_STREAM:8 AF_INET6:7 fileno:7 close:6 getaddrinfo:6
  IPPROTO_TCP:6 SOL_SOCKET:6 timeout:6 fromfd:5 getdefaulttimeout:4 setsockopt:4 TCP_NODELAY:4
  AF_UNIX:3`,
  ],
  ["ssl", `SSLError:16 create_default_context:1`],
  [
    "stat",
    `S_ISDIR:13 S_ISREG:7 S_IMODE:5 S_IRWXU:5 S_IRUSR:4 S_IWUSR:4 S_ISFIFO:3 S_IFMT:2 S_IXUSR:2
  ST_MODE:1`,
  ],
  [
    "string",
    `digits:31 ascii_letters:25 whitespace:3 hexdigits:2 ascii_uppercase:2 printable:2
  ascii_lowercase:1`,
  ],
  ["struct", `pack:36 unpack:34 error:12 calcsize:8 unpack_from:7`],
  [
    "subprocess",
    `PIPE:37 Popen:27 run:21 CalledProcessError:14 check_call:12 call:9 check_output:7 DEVNULL:5
  STDOUT:3 TimeoutExpired:3`,
  ],
  [
    "sys",
    `version_info:238 stdout:132 platform:124 stderr:95 modules:94 exit:75 argv:69 exc_info:54
  stdin:53 path:38 executable:37 maxsize:22 version:21 byteorder:18 getdefaultencoding:12
  getfilesystemencoding:10`,
  ],
  ["sysconfig", `get_paths:6`],
  ["tarfile", `open:6 TarInfo:4`],
  [
    "tempfile",
    `mkdtemp:33 mkstemp:23 NamedTemporaryFile:16 gettempdir:12 tempdir:4 TemporaryFile:3
  TemporaryDirectory:2`,
  ],
  ["termios", `tcgetattr:9 tcsetattr:9 TCSANOW:3`],
  ["textwrap", `dedent:92 wrap:9 TextWrapper:7 indent:6`],
  ["threading", `Thread:11 Lock:9 current_thread:7 RLock:6 Timer:4 local:2 Event:1`],
  [
    "time",
    `time:50 sleep:33 localtime:8 ctime:4 strftime:4 gmtime:4 strptime:3 struct_time:2 altzone:1
  timezone:1 tzset:1`,
  ],
  ["timeit", `repeat:1 default_timer:1`],
  ["tkinter", `TclError:2 Tk:1`],
  [
    "tokenize",
    `detect_encoding:8 NEWLINE:6 TokenInfo:5 generate_tokens:4 NAME:4 ENDMARKER:3 tokenize:3
  TokenError:3 OP:2 ENCODING:2`,
  ],
  ["tomllib", `load:7 TOMLDecodeError:4 loads:3`],
  [
    "traceback",
    `print_exc:15 format_exception:9 format_exc:7 format_tb:6 format_exception_only:5 format_stack:3
  extract_tb:3 extract_stack:2`,
  ],
  ["tty", `setraw:7`],
  [
    "types",
    `ModuleType:28 MethodType:17 FunctionType:16 CodeType:12 TracebackType:11 GeneratorType:7
  AsyncGeneratorType:5 UnionType:5 MemberDescriptorType:5 FrameType:5 CoroutineType:5
  BuiltinMethodType:5 MappingProxyType:4 new_class:4 SimpleNamespace:4 ClassType:3`,
  ],
  [
    "typing",
    `TYPE_CHECKING:79 TypeVar:28 overload:24 Generic:10 cast:9 Union:3 Callable:2 Type:2
  Protocol:1`,
  ],
  ["unicodedata", `normalize:7 category:2 name:1`],
  [
    "unittest",
    `main:88 TestCase:81 SkipTest:14 skipIf:6 TestSuite:6 FunctionTestCase:3 TextTestRunner:3
  mock:1`,
  ],
  ["urllib", `parse:5 request:3 error:2`],
  ["uuid", `UUID:9 uuid4:6`],
  [
    "warnings",
    `warn:225 catch_warnings:50 simplefilter:37 filterwarnings:22 warn_explicit:8 WarningMessage:5
  filters:2 formatwarning:2 showwarning:2`,
  ],
  ["weakref", `ref:24 WeakKeyDictionary:18 WeakValueDictionary:7 proxy:7 finalize:3 ReferenceType:1`],
  ["webbrowser", `open:7`],
  [
    "winreg",
    `HKEY_LOCAL_MACHINE:5 QueryValueEx:4 KEY_READ:4 REG_SZ:4 OpenKey:4 KEY_WOW64_64KEY:3 EnumValue:3
  OpenKeyEx:3 KEY_WOW64_32KEY:2 HKEY_CURRENT_USER:2 QueryInfoKey:1`,
  ],
  ["zipfile", `ZipFile:11 ZIP_DEFLATED:6 ZipInfo:2 ZIP_STORED:2 is_zipfile:2 BadZipfile:1`],
  ["zipimport", `zipimporter:10 ZipImportError:4`],
  [
    "zlib",
    `decompress:7 decompressobj:6 MAX_WBITS:5 error:5 compress:3 compressobj:3
  DEFLATED:2`,
  ],
]);
